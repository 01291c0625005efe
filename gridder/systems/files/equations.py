"""The ``equations`` of a system file: matrices by variable, a dlog matrix, or both."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from flint import fmpq

from gridder.algebra.functions import Algebraic, Entry, Field
from gridder.algebra.letters import Letter
from gridder.reading import limits
from gridder.reading.node import Node
from gridder.reading.notation import plain_notation
from gridder.reading.syntax import Call, ExpressionError, Tree, placed
from gridder.systems.expressions import growth
from gridder.systems.expressions.convert import Scope, Value, as_number
from gridder.systems.expressions.names import Masters

LOGARITHMS = ("Log", "log", "dlog", "Dlog", "DLog")
_EPS_POWER = re.compile(r"eps *\^ *\(?([-+]?\d{1,3})\)?")


class GivenEquations:
    """The equations as in ``SystemModel``, with the place of each entry for messages."""

    def __init__(self, field: Field) -> None:
        self.field = field
        self.letters: list[Letter] = []
        self.dlog: dict[Entry, dict[int, fmpq]] = {}
        self.matrices: dict[str, dict[Entry, Algebraic]] = {}
        self.places: dict[Entry, Node] = {}
        self.last_orders: dict[str, int] = {}
        """The highest power of ε that is given, for each variable whose matrix is given by order."""

    def add(self, variable: str, entry: Entry, term: Algebraic) -> None:
        if not term:
            return
        matrix = self.matrices.setdefault(variable, {})
        matrix[entry] = growth.total(self.field, [matrix[entry], term]) if entry in matrix else term
        if not matrix[entry]:
            del matrix[entry]

    def add_logarithm(self, entry: Entry, coefficient: Algebraic, letter: int) -> None:
        """Put coefficient·dlog(letter) among the matrices."""
        for variable, slope in zip(self.field.variables, self.letters[letter].dlog(), strict=True):
            self.add(variable, entry, growth.product(self.field, [coefficient, slope]))


def read_equations(node: Node, scope: Scope, masters: Masters) -> GivenEquations:
    variables = scope.field.variables
    given = _by_position(node, variables) if isinstance(node.value, list) else node.by_name()
    sections = Node(given, node.file, node.line, node.key).fields(optional=[*variables, "dlog"])
    if "dlog" not in sections and (missing := [name for name in variables if name not in sections]):
        raise node.error(f"the matrix of '{missing[0]}' is missing; write '{missing[0]}: {{}}' if it is zero")
    equations = GivenEquations(scope.field)
    if "dlog" in sections:
        _DlogReader(scope, equations).read(sections.pop("dlog"), masters)
    for variable, section in sections.items():
        if by_order := _by_order(section):
            equations.last_orders[variable] = max(power for power, _ in by_order)
        for power, matrix in by_order or [(0, section)]:
            factor = scope.field.symbol("eps") ** power
            for entry, item, value in _matrix(matrix, scope, masters):
                with placed(item.place):
                    equations.add(
                        variable, entry, growth.product(scope.field, [value, factor]) if power else value
                    )
                if value and (entry not in equations.places or value.eps_valuation() + power < 0):
                    equations.places[entry] = item
    equations.matrices = {
        name: dict(sorted(found.items())) for name in variables if (found := equations.matrices.get(name))
    }
    equations.dlog = dict(sorted(equations.dlog.items()))
    return equations


def is_matrix_list(node: Node) -> bool:
    """Whether a list holds matrices, and not the rows of one."""
    if not isinstance(node.value, list) or not node.value or not isinstance(node.value[0].value, list):
        return False
    return any(isinstance(row.value, list) for row in node.value[0].value)


def _by_position(node: Node, variables: Sequence[str]) -> dict[str, Node]:
    """The matrix of each variable, from one matrix or from a list in the order of the variables."""
    matrices = node.items() if is_matrix_list(node) else [node]
    if len(matrices) != len(variables):
        raise node.error(f"expected a matrix for each of {', '.join(variables)}, found {len(matrices)}")
    return dict(zip(variables, matrices, strict=True))


def matrix_entries(node: Node, masters: Masters) -> Iterator[tuple[Entry, Node]]:
    """The entries that are not a plain 0. Rows and their entries are lists, or mappings by master."""
    for row, items in masters.assigned(node, "rows").items() if node.value else ():
        yield from _row_entries(row, items, masters)


def _row_entries(row: int, node: Node, masters: Masters) -> Iterator[tuple[Entry, Node]]:
    for column, item in masters.assigned(node, f"entries in row {row + 1}").items() if node.value else ():
        if item.value != "0":
            # A mapping in Python has no line that would tell its matrices apart.
            matrix = f"{item.key}, " if not item.line and item.key.startswith("equations.") else ""
            yield (
                (row, column),
                Node(item.value, item.file, item.line, f"{matrix}row {row + 1}, column {column + 1}"),
            )


def _by_order(node: Node) -> list[tuple[int, Node]]:
    """The coefficients of a matrix under keys such as eps^0 and eps^1. A plain matrix has none."""
    keys = node.value if isinstance(node.value, dict) else {}
    powers = [_EPS_POWER.fullmatch(plain_notation(key, node.place)) for key in keys]
    if not any(powers):
        return []
    if not all(power and abs(int(power[1])) <= limits.EPS_POWER for power in powers):
        raise node.error(f"expected only keys from eps^-{limits.EPS_POWER} to eps^{limits.EPS_POWER}")
    return [(int(power[1]), item) for power, item in zip(powers, keys.values(), strict=True) if power]


def _matrix(node: Node, scope: Scope, masters: Masters) -> Iterator[tuple[Entry, Node, Algebraic]]:
    """Yield the entries of a matrix. A row may also be one expression that is linear in the masters."""
    unknowns = {name: {index: fmpq(1)} for index, name in enumerate(masters.names)}
    row_scope = Scope(scope.field, {**scope.definitions, **unknowns}, scope.anchor)
    values: dict[str, Algebraic] = {}
    for row, items in masters.assigned(node, "rows").items() if node.value else ():
        if isinstance(items.value, str):
            yield from (((row, column), items, value) for column, value in row_scope.linear(items).items())
            continue
        for entry, item in _row_entries(row, items, masters):
            if item.text() not in values:
                values[item.text()] = scope.algebraic(item)
            yield entry, item, values[item.text()]


class _DlogReader:
    """A reader of Ã in df = ε dÃ f. What is no rational multiple of a logarithm goes to the matrices."""

    def __init__(self, scope: Scope, equations: GivenEquations) -> None:
        self.plain = scope
        self.scope = Scope(scope.field, scope.definitions, scope.anchor, self._logarithm)
        self.equations = equations
        self.logarithms: dict[Tree, Value] = {}
        self.indices: dict[str, int] = {}

    def read(self, node: Node, masters: Masters) -> None:
        values: dict[str, Mapping[Any, Any]] = {}
        for entry, item in matrix_entries(node, masters):
            if item.text() not in values:
                value = self.scope.read(item)
                values[item.text()] = value if isinstance(value, dict) else {None: value}
            self.equations.places[entry] = item
            with placed(item.place):
                for letter, coefficient in values[item.text()].items():
                    self._add(entry, letter, coefficient)

    def _add(self, entry: Entry, letter: int | None, coefficient: Any) -> None:
        number, field = as_number(coefficient), self.scope.field
        if number is not None:
            if number and letter is not None:
                self.equations.dlog.setdefault(entry, {})[letter] = number
            return
        coefficient = coefficient * field.symbol("eps")
        if letter is None:
            for variable in field.variables:
                self.equations.add(variable, entry, coefficient.derivative(variable))
        elif any(coefficient.derivative(variable) for variable in field.variables):
            raise ExpressionError("the coefficient of a logarithm depends on the variables")
        else:
            self.equations.add_logarithm(entry, coefficient, letter)

    def _logarithm(self, call: Call) -> Value | None:
        if call.head not in LOGARITHMS or len(call.arguments) != 1:
            return None
        if call not in self.logarithms:
            self.logarithms[call] = self._term(self.plain.factors(call.arguments[0]))
        return self.logarithms[call]

    def _term(self, factors: Sequence[tuple[Algebraic, int]]) -> Value:
        field = self.scope.field
        for factor, _ in factors:
            polynomials = [factor.numerator, *(field.factors[index] for index in factor.denominator)]
            if not factor or any(polynomial.degrees()[field.eps_index] > 0 for polynomial in polynomials):
                raise ExpressionError("a letter is zero or depends on eps")
        letter = Letter(tuple((factor, power) for factor, power in factors if as_number(factor) is None))
        if not letter.factors:
            return {}
        if (key := str(factors)) not in self.indices:
            for factor, _ in letter.factors:
                growth.check_invertible(factor)
                factor.inverse()  # Dependent roots can hide a zero, which is better refused here.
            self.indices[key] = len(self.equations.letters)
            self.equations.letters.append(letter)
        return {self.indices[key]: fmpq(1)}
