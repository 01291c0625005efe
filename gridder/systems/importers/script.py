"""The boundary in a script for DiffExp: its PrepareBoundaryConditions and its DeltaPrescriptions.

Nothing of a script is run, so whatever it would have to compute is refused.
"""

import re

from gridder.errors import InputError
from gridder.reading.assignments import split_list
from gridder.reading.lists import parse_value
from gridder.reading.node import Node
from gridder.reading.notation import line_breaks

PREPARED = re.compile(r"(?<![\w$])PrepareBoundaryConditions\s*+(?=\[)")
_TRANSPORT = re.compile(r"(?<![\w$])(TransportTo|IntegrateSystem)\s*+\[")
_PRESCRIPTIONS = re.compile(r"(?<![\w$])\"?DeltaPrescriptions\"?\s*+[-:]>\s*+")
_ASSIGNED = re.compile(r"(?<![\w$])([A-Za-z]\w*+)\s*+:?=(?!=)")
_STARTS_EXPRESSION = re.compile(r"(^|[=;(\[,]|[\w\])}\"][ \t]*\n)\s*\Z")
_PARTNER = {"[": "]", "{": "}", "}": "{"}


def prepared(text: str, file: str) -> tuple[Node, dict[str, Node]]:
    """The values, and the line on which they hold."""
    calls = list(PREPARED.finditer(text))
    found = {" ".join(_bracket(text, call.end(), file).text().split()) for call in calls}
    arguments = _bracket(text, calls[0].end(), file)
    parts = split_list(arguments.text()[1:-1])
    if len(found) > 1 or (len(calls) > 1 and parts[:1] == ["#"]) or len(parts) != 2:
        raise arguments.error("expected one PrepareBoundaryConditions[values, line] in the script")
    before = text[: calls[0].start()].rstrip()
    if parts[0] == "#" and before.endswith("//") and before[:-2].rstrip().endswith("}"):
        end = len(before[:-2].rstrip())
        values = _bracket(text, end - 1, file)
        if not _STARTS_EXPRESSION.search(text[: end - len(values.text())].rstrip(" \t")[-200:]):
            raise _computed(values.with_text("the list of values"))
    else:
        values = _literal(arguments.with_text(parts[0]), before)
    return _listed(values), _listed(_literal(arguments.with_text(parts[1]), before)).mapping()


def prescriptions(text: str, file: str, notes: list[str]) -> list[Node]:
    """The prescriptions that are in force when the script first transports its boundary."""
    boundary = next(PREPARED.finditer(text)).end()
    transport = _TRANSPORT.search(text, boundary)
    end = transport.start() if transport else len(text)
    settings = list(_PRESCRIPTIONS.finditer(text, 0, end))
    if later := _PRESCRIPTIONS.search(text, end):
        line = 1 + line_breaks(text, 0, later.start())
        notes.append(
            f"the DeltaPrescriptions from line {line} on are not read: they follow the first transport"
        )
    if not settings:
        return []
    start = settings[-1].end()
    if text.startswith("{", start):
        written = _bracket(text, start, file)
    else:
        written = Node(
            re.split(r"[^\w$]", text[start : start + 200])[0], file, 1 + line_breaks(text, 0, start)
        )
    if not re.match(r"\s*+[,}\];]|[ \t]*+(\n|$)", text[start + len(written.text()) :]):
        raise _computed(written.with_text("the list of DeltaPrescriptions"))
    return [_prescription(item) for item in _listed(_literal(written, text[:start])).items()]


def assigned_names(text: str) -> set[str]:
    return set(_ASSIGNED.findall(text))


def _prescription(item: Node) -> Node:
    """A prescription as text, also from DiffExp's pair {polynomial, sign}."""
    if not isinstance(item.value, list):
        return item
    if len(item.value) != 2 or item.value[1].text() not in ("1", "+1", "-1"):
        raise item.error("expected a prescription such as t - 16 + I delta, or {t - 16, 1}")
    return item.with_text(f"{item.value[0].text()} {'-' if item.value[1].integer() < 0 else '+'} i0")


def _literal(argument: Node, before: str) -> Node:
    """A list, or the one that was last assigned to a name and not changed since."""
    if argument.text().startswith("{"):
        return argument
    name = rf"(?<![\w$]){re.escape(argument.text())}(?![\w$])"
    assigned = list(re.finditer(rf"{name}\s*+:?=(?!=)\s*+", before))
    if assigned and before.startswith("{", assigned[-1].end()):
        found = _bracket(before, assigned[-1].end(), argument.file)
        rest = before[assigned[-1].end() + len(found.text()) :]
        change = rf"{name}\s*+(\[[^=\n]*\])?\s*+([-+*/:]|//)?=(?!=)|(To|From|By)\s*+\[\s*+{name}"
        if re.match(r"[ \t]*+(;|\n|$)", rest) and not re.search(change, rest):
            return found
    raise _computed(argument)


def _computed(what: Node) -> InputError:
    return what.error(f"{what.text()[:40]} is computed by the script; save its value, and give that file")


def _listed(node: Node) -> Node:
    return parse_value("\n" * (node.line - 1) + node.text(), node.file)


def _bracket(text: str, start: int, file: str) -> Node:
    """The text of a bracket, from its opening or its closing mark."""
    mark, depth = text[start], 0
    for position in range(start, -1, -1) if mark == "}" else range(start, len(text)):
        depth += (text[position] == mark) - (text[position] == _PARTNER[mark])
        if not depth:
            first, last = sorted((start, position))
            return Node(text[first : last + 1], file, 1 + line_breaks(text, 0, first))
    raise InputError(f"{file}, line {1 + line_breaks(text, 0, start)}: a bracket here has no partner")
