"""The public objects, each imported on first use, so that a lookup never pays for the solver."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from gridder.forks import LOADING

if TYPE_CHECKING:
    from gridder.api.build import build_grid
    from gridder.api.diagrams import generate_integrands
    from gridder.api.family import Family, load_family
    from gridder.api.grid import Grid, open_grid
    from gridder.api.system import System, load_system

__all__ = [
    "Family",
    "Grid",
    "System",
    "build_grid",
    "generate_integrands",
    "load_family",
    "load_system",
    "open_grid",
]

_HOMES = {
    "build": ["build_grid"],
    "diagrams": ["generate_integrands"],
    "family": ["Family", "load_family"],
    "grid": ["Grid", "open_grid"],
    "system": ["System", "load_system"],
}


def __getattr__(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names:
            with LOADING:
                return getattr(import_module(f"{__name__}.{home}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
