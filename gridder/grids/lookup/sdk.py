"""Write the readers for C, C++ and Fortran, with their build files."""

import re
from importlib.metadata import version
from pathlib import Path

from gridder.errors import InputError

_HERE = Path(__file__).parent
_READER_PARTS = (
    "layout.h",
    "cursor.c",
    "open_map.c",
    "open.c",
    "describe.c",
    "formula.c",
    "place.c",
    "newton.c",
    "invariants.c",
    "site.c",
    "sums.c",
    "vector_sums.c",
    "evaluate.c",
)
_OWN_INCLUDE = re.compile(r'#include "(?!gridder\.h).*"\n')


def sdk_files() -> dict[str, str]:
    """The text of each file by its name. The reader's parts become one file, which is easy to adopt."""
    files = {
        path.name: path.read_text(encoding="utf-8").replace("@VERSION@", version("gridder"))
        for path in sorted((_HERE / "sdk_files").iterdir())
    }
    parts = ((_HERE / "reader" / name).read_text(encoding="utf-8") for name in _READER_PARTS)
    return {"gridder.c": _OWN_INCLUDE.sub("", "".join(parts)), **files}


def write_sdk(folder: Path, overwrite: bool = False) -> list[str]:
    """Write the files, and give their names. A user's own Makefile or edited reader is not lost."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file, not a folder")
    files = {name: text.encode() for name, text in sdk_files().items()}
    others = [
        name for name in files if (folder / name).exists() and (folder / name).read_bytes() != files[name]
    ]
    if others and not overwrite:
        raise InputError(f"{folder} has a different {', '.join(others)}; use another folder, or --overwrite")
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in files.items():
        (folder / name).write_bytes(content)
    return list(files)
