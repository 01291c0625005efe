"""The cards and families of configs/, which commands take by name."""

import os
from pathlib import Path

from gridder.errors import InputError, suggestion
from gridder.reading.text import excerpt


def bundled_files(folder: str) -> dict[str, Path]:
    """The YAML files of a bundled folder, which a wheel has inside the package and a checkout beside it."""
    package = Path(__file__).parent.parent
    home = package if (package / folder).is_dir() else package.parent
    return {path.stem: path for path in sorted((home / folder).glob("*.yaml"))}


def file_or_bundled(name: str | os.PathLike[str], folder: str, kind: str) -> Path:
    if not isinstance(name, str | os.PathLike):
        raise InputError(
            f"a {kind} is given by its name, its path or a mapping, not by {excerpt(repr(name))}"
        )
    path, bundled = Path(os.path.expanduser(name)), bundled_files(folder)
    if os.path.exists(path) and not path.is_dir():
        return path
    if (stem := str(name).lower().removeprefix(f"{folder}/").removesuffix(".yaml")) in bundled:
        return bundled[stem]
    if os.path.isdir(path):
        raise InputError(f"{name} is a folder, not a {kind} file")
    raise InputError(
        f"{excerpt(str(name), 300)} is neither a file nor a bundled {kind}{suggestion(path.stem, bundled)}"
    )
