"""The section ``integrands``: expressions by name, as a person types them or FORM prints them."""

import os
import re
from pathlib import Path

from gridder.reading.assignments import known_name
from gridder.reading.names import is_symbol
from gridder.reading.node import Node
from gridder.reading.notation import line_breaks, plain_notation, standard_name
from gridder.reading.text import excerpt, read_text

UNNAMED = "amplitude"

_NAME = r"(?P<name>[A-Za-z]\w*+(?:\[[-\w, ]++\]|\([-\w, ]++\))?+|\[[^\[\]\n]++\])"
_RUN_OF_FORM = re.compile(r"^(?:\w*FORM \d|W?Time = .* sec | *[\d.]+ sec .*out of)", re.MULTILINE)
_PRINTED = re.compile(rf"^   {_NAME} ?=", re.MULTILINE)
"""FORM indents a result by three spaces, and the echo of its program by more."""
_BETWEEN = re.compile(r"(?:\s++|^\*.*+|\.(?:sort|end)\b.*+)*+", re.MULTILINE)
_ASSIGNMENT = re.compile(rf"(?:(?i:l|local|g|global)[ \t]++)?{_NAME}\s*+=")
_FILE_NAME = re.compile(r"[-\w./\\ ]+\.(?:out|log|txt|dat|frm|h|m|wl|gz)")
_HASH_COMMENT = re.compile(r"#.*+")


def resolved_integrands(section: Node, folder: Path) -> Node:
    """The section as a mapping from names to expressions, with the contents of its files in place."""
    if _is_file(section) or not isinstance(section.value, dict):
        parts = section.value if isinstance(section.value, list) else [section]
        pairs = [pair for part in parts for pair in _expressions(part, folder).items()]
    else:
        pairs = [(name, _single(item, folder)) for name, item in section.by_name().items()]
    found: dict[str, Node] = {}
    for name, node in pairs:
        if found.setdefault(name, node) is not node:
            raise node.error(f"{excerpt(name)} is given twice, first in {found[name].place}")
    return Node(found, section.file, section.line, section.key)


def _is_file(node: Node) -> bool:
    return isinstance(node.value, dict) and any(key.lower() == "file" for key in node.value)


def _single(node: Node, folder: Path) -> Node:
    """The one expression of an entry. Several that it chooses by name are added."""
    found = _expressions(node, folder)
    if len(found) > 1 and not (_is_file(node) and len(node.mapping()) > 1):
        first, *_, last = found
        raise node.error(
            f"there are {len(found)} expressions here, from {first} to {last}; choose one with 'name', "
            "or several to add, as in name: d1..d12"
        )
    first_node, *others = found.values()
    return (
        first_node.with_text("+".join(f"({each.value})" for each in found.values())) if others else first_node
    )


def _expressions(node: Node, folder: Path) -> dict[str, Node]:
    """The expressions of a text, of a file's name, or of {file: path, name: names}."""
    fields = node.fields(["file"], ["name"]) if _is_file(node) else {"file": node}
    path = folder / fields["file"].text().replace("\\", "/")
    if os.path.isfile(path):
        found = _statements(Node(read_text(path), str(path), 1))
    elif _is_file(node) or _FILE_NAME.fullmatch(node.text()):
        raise fields["file"].error(f"there is no file {str(path)[:300]!r}")
    else:
        found = _statements(node)
    if "name" not in fields:
        return found
    names = (known_name(name, found, fields["name"].place) for name in fields["name"].names())
    return {name: found[name] for name in names}


def _statements(node: Node) -> dict[str, Node]:
    """The statements ``name = expression;`` of a text, or its only expression. The last of a name counts."""
    text, found = _HASH_COMMENT.sub("", plain_notation(str(node.value), node.place)), {}
    is_log, line, counted, position = bool(_RUN_OF_FORM.search(text)), node.line, 0, 0
    while True:
        if not is_log and (between := _BETWEEN.match(text, position)):
            position = between.end()
        start = _PRINTED.search(text, position) if is_log else _ASSIGNMENT.match(text, position)
        if start is None:
            break
        line, counted = line + line_breaks(text, counted, start.end()), start.end()
        name, end = _valid_name(start["name"]), text.find(";", start.end())
        found[name], position = Node(text[start.end() : end], node.file, line, name), end + 1
        if end < 0:
            raise found[name].error("no ';' ends this expression; the file may be cut short")
    rest = Node(text[position:], node.file, line + line_breaks(text, counted, position), node.key)
    if not found and (is_log or not rest.text()):
        raise node.error("there is no expression here" + "; have FORM print one, with Print;" * is_log)
    if found and rest.text() and not is_log:
        raise rest.error(f"expected name = expression; found {excerpt(rest.text())}")
    return found or {UNNAMED: rest.with_text(rest.text().removesuffix(";"))}


def _valid_name(name: str) -> str:
    """A name of FORM's as one of ours: d(1) is d[1], and [gg->Hg] is gg__Hg."""
    name = standard_name(name[1:-1] if name.startswith("[") else name.replace("(", "[").replace(")", "]"))
    return name if is_symbol(name) else re.sub(r"^(?![A-Za-z])", "x", re.sub(r"\W", "_", name))
