"""``{file: path}`` in a system file stands for the contents of that file."""

import os
import re
from pathlib import Path

from gridder.reading.assignments import known_name
from gridder.reading.document import parse_document
from gridder.reading.lists import as_rules, parse_statements, parse_value
from gridder.reading.node import Node
from gridder.reading.targets import DOCUMENT_ENDINGS
from gridder.reading.text import read_text

_BY_ORDER = re.compile(r"d.+_-?\d+\.(m|wl)(\.gz)?", re.IGNORECASE)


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


def has_files_by_order(equations: Node) -> bool:
    """Whether a key such as eps^1 points at one of DiffExp's files d<variable>_<k>.m."""
    sections = equations.value.values() if isinstance(equations.value, dict) else ()
    return any(
        "^" in key and _BY_ORDER.fullmatch(Path(matrix.file).name)
        for section in sections
        if isinstance(section.value, dict)
        for key, matrix in section.value.items()
    )


def is_document(path: Path) -> bool:
    """Whether a file's name says that it is YAML or JSON."""
    return path.name.lower().endswith(DOCUMENT_ENDINGS)


def read_file(path: Path) -> Node:
    """The contents of a YAML, JSON or Mathematica file."""
    parse = parse_document if is_document(path) else parse_value
    return parse(read_text(path), str(path))


def chosen_rows(part: Node, rows: Node) -> Node:
    """The rows ``first..last`` of a list, counted from 1."""
    items = part.items()
    return Node([items[number - 1] for number in rows.span(1, len(items))], part.file, part.line)


def _assigned(path: Path, name: Node) -> Node:
    if is_document(path):
        parts = read_file(path).mapping()
    else:
        parts = {}
        for node in parse_statements(read_text(path), str(path)):
            rules = as_rules(node)
            parts = (
                (rules.mapping() if rules else {}) | parts | ({node.key: rules or node} if node.key else {})
            )
    return parts[known_name(name.text(), parts, name.place)]


def _included(node: Node, folder: Path) -> Node:
    fields = node.fields(["file"], ["name", "rows"])
    path = folder / fields["file"].text().replace("\\", "/")
    if not os.path.isfile(path):
        raise fields["file"].error(f"there is no file {str(path)[:300]!r}")
    part = _assigned(path, fields["name"]) if "name" in fields else read_file(path)
    return chosen_rows(part, fields["rows"]) if "rows" in fields else part
