"""The check that comes before any file is written: a file is only ever replaced by one of its own kind."""

import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

from gridder.errors import InputError
from gridder.reading.document import load_document

DOCUMENT_ENDINGS = (".yaml", ".yml", ".json", ".yaml.gz", ".yml.gz", ".json.gz")


@dataclass(frozen=True)
class FileKind:
    """A kind of file that gridder writes."""

    name: str
    recognises: Callable[[Path], bool]
    """The test whether an existing file is of this kind, by its contents."""
    endings: tuple[str, ...] = ()
    """The endings that its name may have, if it has any. Without them every name will do."""


def checked_target(
    path: str | os.PathLike[str], kind: FileKind, inputs: Iterable[str | os.PathLike[str]] = ()
) -> Path:
    """The path of a file to write, unless that would destroy another kind of file or one of the inputs."""
    target = Path(path).expanduser()
    if target.exists():
        if not target.is_file():
            what = "a folder" if target.is_dir() else "not a regular file"
            raise InputError(f"{target} is {what}; expected the name of the {kind.name} to write")
        if any(os.path.isfile(name) and target.samefile(name) for name in inputs):
            raise InputError(f"{target} would be overwritten, and is one of the inputs; choose another name")
        if target.stat().st_size and not kind.recognises(target):
            raise InputError(f"{target} would be overwritten, and is no {kind.name}; choose another name")
    if kind.endings and target.suffix and not target.name.lower().endswith(kind.endings):
        raise InputError(f"{target}: the name of a {kind.name} must end in one of {', '.join(kind.endings)}")
    return target


def document_kind(name: str, key: str, *others: str) -> FileKind:
    """A kind of YAML or JSON file, which is known by one of its top-level keys."""

    def recognises(path: Path) -> bool:
        try:
            return any(each.lower() in (key, *others) for each in load_document(path).mapping())
        except InputError:
            return False

    return FileKind(name, recognises, DOCUMENT_ENDINGS)


SYSTEM_FILE = document_kind("system file", "equations")
FAMILY_FILE = document_kind("family file", "propagators", "integrands")
