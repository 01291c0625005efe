"""Feynman integrals from their differential equations, at any precision and on grids.

The names in ``__all__`` are the public interface (docs/interface.md). Every submodule is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from gridder import api
from gridder.errors import GridderError, InputError, OffGridError, PrecisionError, PrecisionWarning

if TYPE_CHECKING:
    from gridder.api import build_grid, generate_integrands, load_family, load_system, open_grid

__all__ = [
    "GridderError",
    "InputError",
    "OffGridError",
    "PrecisionError",
    "PrecisionWarning",
    "build_grid",
    "generate_integrands",
    "load_family",
    "load_system",
    "open_grid",
]


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version("gridder")
    if name in __all__:
        return getattr(api, name)
    raise AttributeError(f"module 'gridder' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
