"""A paper's ancillary files: a matrix of logarithms, rules for letters and roots, and boundary values."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from gridder.errors import InputError
from gridder.reading.expression import parse
from gridder.reading.lists import parse_statements
from gridder.reading.names import names_in, names_reached, scalars
from gridder.reading.node import Node
from gridder.reading.syntax import name_of, replaced
from gridder.reading.text import excerpt, read_text
from gridder.systems.expressions.names import read_definitions
from gridder.systems.files.equations import LOGARITHMS, is_matrix_list
from gridder.systems.files.includes import is_document, read_file
from gridder.systems.importers.expansions import end_expansions
from gridder.systems.importers.matrix import read_part
from gridder.systems.importers.request import EPS_NAMES, ImportRequest, sparse_rows
from gridder.systems.importers.tree_text import text_of

_RULE_SIGN = re.compile("[-:]>")
_FRACTION = re.compile(r"-? ?\d+(/\d+|\.\d{0,4}0*(`[\d.]*)?)?")
_NUMBERED_MASTER = re.compile(r"[A-Za-z]+\[?(\d{1,9})\]?")


def read_ancillary(request: ImportRequest) -> dict[str, Any]:
    """The document of the system df = ε dÃ f."""
    if not request.at:
        raise InputError("--at must give the boundary point, which also names the variables")
    matrix, variables = read_file(request.path), list(request.at)
    constants: dict[str, Node] = {}
    parts = [read_part(name, lambda path: _read_values(path, constants)) for name in request.boundaries]
    given = [*(read_file(Path(name)) for name in request.rules), Node(constants, "--boundary")]
    rules = read_definitions(Node(given, "--rules"), variables)
    _check_logarithms(matrix, rules, variables)
    size = len(matrix.items())
    equations, boundary = {"dlog": sparse_rows(matrix, size)}, _boundary(parts, size, request.notes)
    document = request.document(variables, size, equations, boundary, definitions=rules)
    if "values" in boundary:
        end_expansions(document, request.notes)
    if request.basis:
        document["change_of_basis"] = sparse_rows(read_file(Path(request.basis)), size)
    return document


def _check_logarithms(matrix: Node, rules: dict[str, Node], variables: Sequence[str]) -> None:
    """Refuse a matrix that is a derivative already, as it would be differentiated once more."""
    names = names_reached(matrix, rules)
    # A letter without a rule gets its own message later.
    unknown = (name for name in names if "[" in name and name not in rules and name not in variables)
    if is_matrix_list(matrix) or (names.isdisjoint(LOGARITHMS) and not any(unknown)):
        raise InputError(
            f"{matrix.file} holds derivatives by the variables, and no matrix of logarithms; "
            "read it with `gridder import matrix`"
        )


def _read_values(path: Path, constants: dict[str, Node]) -> Node:
    """The list of values in a file. Rules and assignments beside it join the ``constants``."""
    if is_document(path):
        return read_file(path)
    text = read_text(path)
    statements = parse_statements(text, str(path))
    lists = [node for node in statements if isinstance(node.value, list) and not _has_rules(node)]
    if not lists:
        return _in_order(read_file(path))
    if len(lists) > 1:
        raise lists[1].error("a second list of values starts here; keep one in the file")
    values = lists[0]
    for statement in (statement for statement in statements if statement is not values):
        for rule in statement.items():
            has_rules = _has_rules(statement)
            pattern, value = _RULE_SIGN.split(rule.text(), 1) if has_rules else (rule.key, rule.text())
            if not pattern:
                raise rule.error("expected rules or assignments beside the list of values")
            name = name_of(parse(pattern, rule.place))
            if name is None:  # The rule is for an expression, such as Re[Li[{2, 2}, {x, y}]].
                name = f"boundaryConstant{len(constants) + 1}"
                _replace(values, pattern, name)
            if constants.setdefault(name, rule.with_text(value.strip())).value != value.strip():
                raise rule.error(f"{excerpt(name)} is defined twice")
    return values


def _has_rules(statement: Node) -> bool:
    items = statement.items()
    return bool(items) and all(
        isinstance(item.value, str) and _RULE_SIGN.search(item.value) for item in items
    )


def _replace(values: Node, pattern: str, name: str) -> None:
    """Put a name in place of a call, wherever that stands in the values."""
    names = {parse(pattern, values.place): name}
    for node in scalars(values):
        if (tree := replaced(node.expression(), names)) != node.expression():
            node.value = text_of(tree)


def _in_order(rules: Node) -> Node:
    """The values of rules such as f[1] -> ..., f[2] -> ..., by the numbers of their masters."""
    named = [(_NUMBERED_MASTER.fullmatch(key), node) for key, node in rules.mapping().items()]
    numbered = {int(found[1]): node for found, node in named if found}
    if sorted(numbered) != list(range(1, len(named) + 1)):
        raise rules.error("expected a list of values, or rules for masters that are numbered from 1")
    return Node([numbered[number] for number in sorted(numbered)], rules.file, rules.line)


def _boundary(parts: Sequence[Node], size: int, notes: list[str]) -> dict[str, list[Node]]:
    """The rows by weight, or a value for each master: an expression in ε, or its coefficients."""
    items = parts[0].items()
    # A plain list of numbers is only weight 0.
    is_flat = all(isinstance(item.value, str) for item in items)
    is_weight_0 = is_flat and names_in(parts[0]).isdisjoint(EPS_NAMES)
    if len(parts) == 1 and len(items) == size and not is_weight_0:
        if any(not isinstance(item.value, list) or len(item.value) != size for item in items):
            return {"values": items}
        if size > 1:
            # Only weight 0 is rational.
            first_row, first_column = items[0].items(), [item.items()[0] for item in items]
            is_by_master = all(map(_is_fraction, first_column)) and not all(map(_is_fraction, first_row))
            kind = "master" if is_by_master else "weight"
            notes.append(f"the boundary is a square table, and each of its rows is taken to be one {kind}")
            if is_by_master:
                return {"values": items}
    rows: list[Node] = []
    for part in parts:
        is_one_row = len(part.items()) == size and all(isinstance(item.value, str) for item in part.items())
        rows += [part] if is_one_row else part.items()
    return {"by_weight": rows}


def _is_fraction(node: Node) -> bool:
    return isinstance(node.value, str) and _FRACTION.fullmatch(node.value) is not None
