"""``{file: path}`` in a system file stands for the contents of that file."""

import re
from pathlib import Path

from gridder.reading.document import parse_document
from gridder.reading.lists import parse_statements, parse_value
from gridder.reading.node import Node
from gridder.reading.text import read_text

_DOCUMENT = re.compile(r"\.(ya?ml|json)(\.gz)?$", re.IGNORECASE)


def with_files(node: Node, folder: Path) -> Node:
    """The document with the files that it points at in place. Those files point at no others."""
    if isinstance(node.value, list):
        return Node([with_files(item, folder) for item in node.value], node.file, node.line, node.key)
    if not isinstance(node.value, dict):
        return node
    if any(key.lower() == "file" for key in node.value):
        return _included(node, folder)
    resolved = {key: with_files(item, folder) for key, item in node.value.items()}
    return Node(resolved, node.file, node.line, node.key)


def read_part(path: Path, name: str | None = None) -> Node | None:
    """A YAML, JSON or Mathematica file, or only what it assigns to ``name``, if anything."""
    text = read_text(path)
    if _DOCUMENT.search(path.name):
        document = parse_document(text, str(path))
        return document if name is None else document.mapping().get(name)
    if name is None:
        return parse_value(text, str(path))
    return next((node for node in parse_statements(text, str(path)) if node.key == name), None)


def _included(node: Node, folder: Path) -> Node:
    fields = node.fields(["file"], ["name", "rows"])
    path = folder / fields["file"].text().replace("\\", "/")
    if not _is_file(path):
        raise fields["file"].error(f"there is no file {str(path)[:300]!r}")
    part = read_part(path, fields["name"].text() if "name" in fields else None)
    if part is None:
        raise fields["name"].error(f"{path} assigns nothing to this name")
    if "rows" not in fields:
        return part
    rows = part.items()
    first, _, last = fields["rows"].text().partition("..")
    low, high = (
        Node(end, node.file, node.line, "rows").integer(1, len(rows)) for end in (first, last or first)
    )
    return Node(rows[low - 1 : high], part.file, part.line)


def _is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except OSError:
        return False
