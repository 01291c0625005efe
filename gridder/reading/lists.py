"""Mathematica's files as nodes: lists become lists, rules become mappings and the rest stays text.

Entries are parsed one at a time by whoever needs them, so a large matrix never is one large tree.
"""

import re
from collections.abc import Iterator

from gridder.errors import InputError
from gridder.reading import limits
from gridder.reading.node import Node
from gridder.reading.notation import line_breaks, plain_notation
from gridder.reading.text import excerpt

_FLAT_BRACKETS = re.compile(r"\[(?:[^\[\]{};\n]|\[[^\[\]{};]{0,200}+\]){0,200}+\]")
_POSITION_RULE = r"\{[\d\s,]{0,40}+\}\s*+->"
_MARK = re.compile(rf"{_FLAT_BRACKETS.pattern}|{_POSITION_RULE}|[{{}}\[\],]")
_STATEMENT_MARK = re.compile(r"[{}\[\]();\n]")
_OPEN_END = tuple("+-*/^=>,")
_ASSIGNMENT = re.compile(r"\s*+([A-Za-z$][\w$]*+(?:\[[^\[\]]*+\])?+)\s*+:?=(?!=)")
_RULE = re.compile(r"""([A-Za-z$][\w$]*+ ?(?:\[[^\[\]]*+\])?+|"[^"]*+") ?[-:]> ?(.*)""")
_REMARK = re.compile(r"""^[ \t]*+Print\[\s*+"(?:[^"\\]|\\.)*+"\s*+\][ \t]*+;?""", re.MULTILINE | re.DOTALL)
_WRAPPER = re.compile(r"\s*+(SparseArray\s*+\[)")


def parse_statements(text: str, file: str) -> list[Node]:
    """The statements of a file. That of ``name = value`` has the name as its key."""
    if "Print[" in text:  # Libra's files say so what they hold.
        text = _REMARK.sub(lambda remark: "\n" * remark[0].count("\n"), text)
    text = plain_notation(text, file).replace("<|", "{").replace("|>", "}")
    statements, line, counted = [], 1, 0
    for start, end in _statement_spans(text):
        assignment = _ASSIGNMENT.match(text, start, end)
        start = assignment.end() if assignment else start
        line, counted = line + line_breaks(text, counted, start), start
        node = _value(text[start:end], file, line)
        node.key = "".join(assignment[1].split()) if assignment else ""
        statements.append(node)
    if not statements:
        raise InputError(f"{file} is empty")
    return statements


def parse_value(text: str, file: str) -> Node:
    """The one value of a file, or all the rules and assignments of a file that has several statements."""
    statements = parse_statements(text, file)
    if len(statements) == 1 and isinstance(statements[0].value, list):
        return as_rules(statements[0]) or statements[0]
    rules: dict[str, Node] = {}
    for statement in statements:
        found = as_rules(statement)
        if not found and not statement.key:
            raise statement.error("expected one list in the file, or else rules and assignments")
        for name, node in (found.mapping() if found else {statement.key: statement}).items():
            if rules.setdefault(name, node).plain() != node.plain():
                raise node.error(f"{excerpt(name)} is defined twice")
    return Node(rules, file)


def as_rules(node: Node) -> Node | None:
    """A rule, or a list of rules, as a mapping. None for anything else."""
    rules: dict[str, Node] = {}
    for item in node.value if isinstance(node.value, list) else [node]:
        rule = _RULE.fullmatch(item.value) if isinstance(item.value, str) else None
        if not rule:
            return None
        name = rule[1][1:-1] if rule[1].startswith('"') else rule[1].replace(" ", "")
        if name in rules:
            raise item.error(f"{excerpt(name)} is defined twice")
        is_list = rule[2].startswith("{") or _WRAPPER.match(rule[2])
        rules[name] = _value(rule[2], item.file, item.line) if is_list else item.with_text(rule[2])
        rules[name].key = name
    return Node(rules, node.file, node.line) if rules else None


def _value(text: str, file: str, line: int) -> Node:
    """A list or a single value. A SparseArray may stand for it, or for the items of a list."""

    def matrix(text: str, line: int) -> Node | None:
        sparse = _WRAPPER.match(text)
        if not sparse or not text.rstrip().endswith("]"):
            return None
        return _dense(
            _nested(text[: sparse.start(1)] + "{" + text[sparse.end() :].rstrip()[:-1] + "}", file, line)
        )

    node = matrix(text, line) or _nested(text, file, line)
    if isinstance(node.value, list):
        node.value = [
            (isinstance(item.value, str) and matrix(item.value, item.line)) or item for item in node.value
        ]
    return node


def _statement_spans(text: str) -> Iterator[tuple[int, int]]:
    """Yield the span of each statement, which ends at a semicolon or at a line's end if it is complete."""
    depth = start = line_start = 0
    is_complete = False
    for mark in _STATEMENT_MARK.finditer(text + ";"):
        sign = mark[0]
        if sign in "{[(":
            depth += 1
        elif sign in "}])":
            depth -= 1
        elif depth <= 0 or mark.start() == len(text):
            if last := text[line_start : mark.start()].rstrip():
                is_complete = not last.endswith(_OPEN_END)
            line_start = mark.end()
            if sign == ";" or is_complete:
                if text[start : mark.start()].strip():
                    yield start, mark.start()
                start, depth, is_complete = mark.end(), 0, False


def _nested(text: str, file: str, line: int) -> Node:
    outermost: list[Node] = []
    lists, depth, start, counted, is_closed = [outermost], 0, 0, 0, False

    opened_in = -1  # The start of the last entry that had brackets of its own.

    def node_at(value: str | list[Node], position: int) -> Node:
        nonlocal line, counted
        line, counted = line + line_breaks(text, counted, position), position
        return Node(value, file, line)

    def end_item(end: int, may_be_empty: bool = False) -> None:
        raw = text[start:end]
        item = " ".join(raw.split())
        node = node_at(item, end - len(raw.lstrip()))
        if item and is_closed:
            raise node.error(f"{excerpt(item)} follows a list; a comma may be missing")
        if item:
            lists[-1].append(node)
        elif not is_closed and not may_be_empty:
            raise node.error("an entry is empty")

    for mark in _MARK.finditer(text):
        sign, position = mark[0], mark.start()
        if len(sign) > 1:
            continue
        if sign == "{" and opened_in != start and not text[start:position].strip():
            entries: list[Node] = []
            lists[-1].append(node_at(entries, position))
            if is_closed:
                raise lists[-1][-1].error("a comma is missing between two lists")
            if len(lists) > limits.NESTING // 4:
                raise lists[-1][-1].error(f"lists are nested more than {limits.NESTING // 4} deep")
            lists.append(entries)
        elif depth or sign in "[{":
            depth += (sign in "[{") - (sign in "]}")
            opened_in = start
            continue
        elif sign == "]" or len(lists) == 1:
            raise node_at("", position).error(f"the '{sign}' stands outside any list")
        else:
            end_item(position, may_be_empty=sign == "}" and not lists[-1])
            if is_closed := sign == "}":
                lists.pop()
        start = mark.end()
    if len(lists) > 1 or depth:
        opened = lists[-2][-1] if len(lists) > 1 and not depth else node_at("", start)
        raise opened.error("a bracket that opens here is never closed; the file may be cut short")
    end_item(len(text))
    return outermost[0]


def _dense(arguments: Node) -> Node:
    """A SparseArray, in the form that Mathematica saves or as rules, as a list of rows."""
    items = arguments.items()
    saved = items[0].value == "Automatic" if items else False
    try:
        shape = [size.integer(1, limits.MASTERS) for size in items[1].items()]
        if len(shape) != 2 or (len(items) > 2 and items[2].value != "0"):
            raise ValueError
        entries = _saved_entries(items[3]) if saved else _ruled_entries(items[0])
        zero = Node("0", arguments.file, arguments.line)
        rows = [[zero] * shape[1] for _ in range(shape[0])]
        for row, column, entry in entries:
            if row < 1 or column < 1:
                raise IndexError
            rows[row - 1][column - 1] = entry
    except InputError:
        raise
    except (IndexError, ValueError):
        raise arguments.error("this SparseArray is not a matrix with stated dimensions and zeros") from None
    return Node([Node(row, arguments.file, arguments.line) for row in rows], arguments.file, arguments.line)


def _saved_entries(storage: Node) -> Iterator[tuple[int, int, Node]]:
    _, structure, values = storage.items()
    starts, columns = structure.items()
    offsets = [offset.integer(0) for offset in starts.items()]
    if offsets != sorted(offsets) or not offsets[-1] == len(columns.items()) == len(values.items()):
        raise ValueError
    for row in range(1, len(offsets)):
        for index in range(offsets[row - 1], offsets[row]):
            yield row, columns.items()[index].items()[0].integer(), values.items()[index]


def _ruled_entries(rules: Node) -> Iterator[tuple[int, int, Node]]:
    for rule in rules.items():
        place, _, value = rule.text().partition("->")
        row, column = map(int, place.strip("{} ").split(","))
        yield row, column, Node(value.strip(), rule.file, rule.line)
