"""Systems and families by name. A family serves wherever a system does.

The modules of families are imported late, since they load Numba and a system needs none of them.
"""

from __future__ import annotations

import os
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from gridder.errors import InputError
from gridder.families.boundaries import load_model
from gridder.reading.bundled import bundled_files
from gridder.reading.targets import FAMILY_FILE
from gridder.systems.model import SystemModel

if TYPE_CHECKING:
    from gridder.families.family_file import FamilyFile

Source = str | os.PathLike[str] | Mapping[str, Any]


def load_any(name: Source) -> SystemModel | FamilyFile:
    """The system or family of a name, path or mapping. A bundled system comes before a family of its name."""
    try:
        return load_model(name)
    except InputError:
        if not _is_family(name):
            raise
    from gridder.families.family_file import load_family

    return load_family(name)


def load_any_model(name: Source) -> SystemModel:
    return model_of(load_any(name))


def model_of(found: SystemModel | FamilyFile) -> SystemModel:
    """The system itself, or the system that is derived from a family."""
    if isinstance(found, SystemModel):
        return found
    from gridder.families.derived import derived_model

    return derived_model(found)


def _is_family(name: Source) -> bool:
    if isinstance(name, Mapping):
        return any(str(key).lower() in ("propagators", "integrands") for key in name)
    if not isinstance(name, str | os.PathLike):
        return False
    if not os.path.exists(name):
        return str(name) in bundled_files("configs/families")
    return os.path.isfile(name) and FAMILY_FILE.recognises(Path(name))
