"""YAML and JSON, read as nodes with line numbers. No tag is acted on and no type is guessed."""

import os
import re
from typing import Any

import yaml

from gridder.errors import InputError
from gridder.reading import limits
from gridder.reading.node import Node
from gridder.reading.text import excerpt, read_text

_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_NOTHING = ("", "~", "null", "Null", "NULL")
_TYPOGRAPHIC_QUOTES = re.compile("[“„‘](.*)[”“’]", re.DOTALL)
_SPACE_INDENT = re.compile(r"^\t*+ ++[^#]", re.MULTILINE)
_TAB_INDENT = re.compile(r"^\t++", re.MULTILINE)
_JSON_COMMENT = re.compile(r"^[ \t]*+//.*", re.MULTILINE)
_BLANK_OR_TRAILING_TABS = re.compile(r"(?<![ \t])[ \t]++$", re.MULTILINE)


def load_document(path: str | os.PathLike[str]) -> Node:
    """The document of a YAML or JSON file."""
    return parse_document(read_text(path), str(path))


def parse_document(text: str, name: str) -> Node:
    """The one document of a text. ``name`` stands in messages."""
    if "\t" in text:
        text = _BLANK_OR_TRAILING_TABS.sub("", text)
        # Tabs alone leave no doubt about the levels. Mixed with spaces they do, and are refused.
        if not _SPACE_INDENT.search(text):
            text = _TAB_INDENT.sub(lambda indent: "  " * len(indent[0]), text)
    if "//" in text:
        text = _JSON_COMMENT.sub("", text) if _JSON_COMMENT.sub("", text).lstrip().startswith("{") else text
    builder = _Builder(name)
    try:
        for event in yaml.parse(text, Loader=_LOADER):
            builder.take(event)
    except yaml.MarkedYAMLError as error:
        raise _syntax_error(error, text, name) from None
    except (yaml.YAMLError, UnicodeError) as error:
        raise InputError(f"{name} is not YAML or JSON: {' '.join(str(error).split()[:12])}") from None
    documents = [document for document in builder.documents if document.value is not None]
    if not documents:
        raise InputError(f"{name} is empty")
    if len(documents) > 1:
        raise documents[1].error("a second document starts here; a file holds one")
    return documents[0]


def _syntax_error(error: yaml.MarkedYAMLError, text: str, name: str) -> InputError:
    mark = error.problem_mark or error.context_mark
    number = mark.line if mark else 0
    line = "".join(text.split("\n", number + 1)[number : number + 1])
    hint = ""
    if "\t" in line[: len(line) - len(line.lstrip())]:
        hint = "; indent with spaces, not tabs"
    elif line.startswith("```"):
        hint = "; remove the lines of backticks"
    elif "flow" in (error.context or ""):
        hint = "; inside [...] or {...}, put quotes around a value that has brackets or commas"
    elif "escape" in (error.problem or ""):
        hint = "; put single quotes around a value that has backslashes"
    elif "\ufffd" in line:
        hint = "; save the file as UTF-8"
    return InputError(f"{name}, line {number + 1}: not valid YAML at {excerpt(line)}: {error.problem}{hint}")


class _Builder:
    """A builder of nodes from the parser's events, which bounds nesting and aliases as they come."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.documents: list[Node] = []
        self.open: list[tuple[Node, str | None, int]] = []
        self.key: Node | None = None
        self.anchors: dict[str, tuple[Node, int]] = {}
        self.count = 0
        self.repeated = 0

    def take(self, event: Any) -> None:
        if isinstance(event, yaml.CollectionEndEvent):
            node, anchor, first = self.open.pop()
            if isinstance(node.value, dict) and "<<" in node.value:
                _merge(node.value)
            if anchor:
                self.anchors[anchor] = node, self.count - first + 1
        elif isinstance(event, yaml.NodeEvent):
            node = Node(None, self.name, event.start_mark.line + 1 if event.start_mark else 0)
            self.count += 1
            self._fill(node, event)
            if self.count > limits.DOCUMENT_ITEMS or self.repeated > limits.REPEATED_ITEMS:
                raise node.error("the document has more items, or repeats more of them, than the limit")
            self._attach(node)
            if isinstance(event, yaml.CollectionStartEvent):
                self.open.append((node, event.anchor, self.count))
                if len(self.open) > limits.NESTING // 4:
                    raise node.error(f"the document is nested more than {limits.NESTING // 4} deep")

    def _fill(self, node: Node, event: Any) -> None:
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                raise node.error(f"the alias {excerpt(str(event.anchor))} is not defined above")
            original, size = self.anchors[event.anchor]
            node.value = original.value
            self.count += size
            self.repeated += size
            if _depth(original) + len(self.open) > limits.NESTING // 4:
                raise node.error(f"the document is nested more than {limits.NESTING // 4} deep")
        elif event.tag and not re.fullmatch(r"!|tag:yaml.org,2002:(str|int|float|bool|map|seq)", event.tag):
            raise node.error(f"the tag {excerpt(event.tag)} is not supported")
        elif isinstance(event, yaml.ScalarEvent):
            quoted = _TYPOGRAPHIC_QUOTES.fullmatch(event.value)
            if event.style or event.value not in _NOTHING:
                node.value = quoted[1] if quoted else event.value
            if event.anchor:
                self.anchors[event.anchor] = node, 1 + len(event.value) // 100
            self.count += len(event.value) // 100
        else:
            node.value = {} if isinstance(event, yaml.MappingStartEvent) else []

    def _attach(self, node: Node) -> None:
        if not self.open:
            self.documents.append(node)
            return
        parent = self.open[-1][0]
        if isinstance(parent.value, list):
            node.key = parent.key
            parent.value.append(node)
        elif self.key is None:
            if not isinstance(node.value, str):
                raise node.error("a key must be a name; put quotes around a value that starts with '{'")
            self.key = node
        elif isinstance(parent.value, dict):
            key = self.key.text()
            if key in parent.value:
                first = parent.value[key].line
                raise self.key.error(f"the key {excerpt(key)} is given twice, first on line {first}")
            node.line, node.key = self.key.line, f"{parent.key}.{key}" if parent.key else key
            parent.value[key], self.key = node, None


def _depth(node: Node) -> int:
    return 1 + max(map(_depth, node.children()), default=0) if isinstance(node.value, dict | list) else 0


def _merge(mapping: dict[str, Node]) -> None:
    merged = mapping.pop("<<")
    for source in merged.value if isinstance(merged.value, list) else [merged]:
        for key, item in source.mapping().items():
            mapping.setdefault(key, item)
