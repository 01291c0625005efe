"""The writer of system files, and of other documents."""

import gzip
import json
import os
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import yaml
from flint import fmpq

from gridder.algebra.functions import Algebraic, Combination, Entry
from gridder.reading.node import Node
from gridder.reading.targets import SYSTEM_FILE, checked_target
from gridder.systems.files.sections import VERSION
from gridder.systems.files.short_text import short_text

_DUMPER = getattr(yaml, "CSafeDumper", yaml.SafeDumper)


def write_system(path: str | os.PathLike[str], document: Mapping[str, Any]) -> None:
    """Write a system file in the current version of the format."""
    write_document(checked_target(path, SYSTEM_FILE), _versioned(document))


def write_document(path: Path, document: Mapping[str, Any]) -> None:
    """Write plain data, nodes and functions as YAML, or as JSON and gzipped if the name says so.

    The file appears whole or not at all. The caller has the path from ``checked_target``.
    """
    data, name = _plain(document), path.name.lower()
    if name.removesuffix(".gz").endswith(".json"):
        text = json.dumps(data, indent=1, ensure_ascii=False) + "\n"
    else:
        text = "".join(_yaml({key: value}) for key, value in data.items())
    content = gzip.compress(text.encode(), mtime=0) if name.endswith(".gz") else text.encode()
    path = path.resolve()
    path.parent.mkdir(parents=True, exist_ok=True)
    temporary = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        temporary.write_bytes(content)
        temporary.replace(path)
    finally:
        temporary.unlink(missing_ok=True)


def system_text(document: Mapping[str, Any]) -> str:
    """The JSON text of a system that is not written to a file."""
    return json.dumps(_plain(_versioned(document)), ensure_ascii=False)


def _versioned(document: Mapping[str, Any]) -> dict[str, Any]:
    return {"version": VERSION} | {key: value for key, value in document.items() if key != "version"}


def equations_section(
    masters: Sequence[str],
    matrices: Mapping[str, Mapping[Entry, Algebraic]],
    dlog: Mapping[Entry, Mapping[int, fmpq]] | None = None,
    letter_names: Sequence[str] = (),
) -> dict[str, Any]:
    """The ``equations`` of a file. Its ``definitions`` must give each letter under its name."""

    def rows(entries: Mapping[Entry, str]) -> dict[str, dict[str, str]]:
        section: dict[str, dict[str, str]] = {}
        for row, column in sorted(entries):
            section.setdefault(masters[row], {})[masters[column]] = entries[row, column]
        return section

    def logarithms(terms: Mapping[int, fmpq]) -> str:
        text = " + ".join(f"{number}*Log[{letter_names[k]}]" for k, number in terms.items())
        return re.sub(r"(^|[- ])1\*", r"\1", text).replace("+ -", "- ")

    sections = {"dlog": rows({e: logarithms(terms) for e, terms in dlog.items() if terms})} if dlog else {}
    for variable, matrix in matrices.items():
        sections[variable] = rows({entry: str(value) for entry, value in matrix.items() if value})
    return sections


def combination_text(masters: Sequence[str], combination: Combination) -> str:
    terms = (
        masters[i] if c == 1 else f"({short_text(c)})*{masters[i]}"
        for i, c in sorted(combination.items())
        if c
    )
    return " + ".join(terms) or "0"


def _yaml(section: dict[str, Any]) -> str:
    (value,) = section.values()
    items = value.values() if isinstance(value, dict) else value if isinstance(value, list) else None
    is_long = items is not None and any(isinstance(item, str) and len(item) > 20 for item in items)
    style = False if items is None or is_long else None
    return yaml.dump(
        section, Dumper=_DUMPER, sort_keys=False, default_flow_style=style, width=110, allow_unicode=True
    )


def _plain(data: Any) -> Any:
    if isinstance(data, Node):
        return _plain(data.plain())
    if isinstance(data, Mapping):
        return {str(key): _plain(value) for key, value in data.items()}
    if isinstance(data, list | tuple | range):
        return [_plain(item) for item in data]
    if data is None or isinstance(data, bool | int):
        return data
    text = str(data)
    # Whole numbers go without the quotes that YAML would put around their text.
    return int(text) if re.fullmatch(r"0|-?[1-9][0-9]{0,16}", text) else text
