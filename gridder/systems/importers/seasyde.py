"""SeaSyde's lists of equations, f'[x] == ..., and of boundary conditions, f[x0] == ..."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from gridder.algebra.functions import Algebraic, Field
from gridder.errors import InputError
from gridder.reading.node import Node
from gridder.reading.syntax import Call, Tree, placed
from gridder.reading.text import excerpt, read_text
from gridder.systems.expressions.convert import Scope, as_number
from gridder.systems.files.boundary import infinite_sign
from gridder.systems.files.rescale import NEVER
from gridder.systems.importers.expansions import highest_written, known_through, written_degrees
from gridder.systems.importers.linear_forms import linear_form, reciprocal, summed, times
from gridder.systems.importers.request import ImportRequest, usual_names
from gridder.systems.importers.seasyde_equations import difference, entries_of, read_equations, use_in
from gridder.systems.importers.sources import Sources
from gridder.systems.importers.tree_text import text_of
from gridder.systems.points import point_of

_SYMBOL = re.compile(r"(?<![\w.])[A-Za-z]\w*(?:\[\d+\])?", re.ASCII)
_DERIVATIVE = re.compile(r"Derivative|Prime|' *\[|(?<![\w$])D *\[")

Matrices = dict[str, dict[str, dict[str, Tree]]]
"""The entries of the matrices, by variable, row and column."""


class _LinearCondition(NamedTuple):
    """The value of a combination of masters at a point."""

    combination: dict[str, Tree]
    value: Node
    point: list[Node]


def read_seasyde(request: ImportRequest) -> dict[str, Any]:
    equations = read_equations(_equation_files(request))
    variables, masters = equations.variables, equations.masters
    request.point(variables)
    sources = Sources(variables, usual_names(variables) | request.parameters(variables), masters)
    matrices: Matrices = {variable: {} for variable in variables}
    section: dict[str, dict[str, Any]] = {variable: {} for variable in variables}
    for variable, rows in equations.rows.items():
        for master, (row, item) in rows.items():
            own = {column: entry for column, entry in row.items() if column}
            matrices[variable][master] = own | (sources.row(row[None], item) if None in row else {})
            section[variable][master] = {
                k: item.with_text(text_of(v)) for k, v in matrices[variable][master].items()
            }
    for variable, added in sources.rows.items():
        section[variable] |= {
            name: {k: text_of(v) for k, v in row.items()} for name, row in added.items() if row
        }

    conditions = [_condition(item, variables, masters, matrices) for item in entries_of(request.boundary())]
    _check_count(request, conditions, masters)
    point = _point(request, variables, [condition.point for condition in conditions])
    boundary = {"at": point, **_boundary(conditions, [c.value for c in conditions], sources)}
    document = request.document(variables, [*masters, *sources.values], section, boundary)
    values = _truncated([condition.value for condition in conditions], document, request)
    document["boundary"] |= _boundary(conditions, values, sources)
    if sources.values:
        document["default_outputs"] = masters
        request.notes.append(f"the source terms are carried by further masters: {', '.join(sources.values)}")
    return document


def _equation_files(request: ImportRequest) -> list[Path]:
    if not request.path.is_dir():
        return [request.path, *request.further_paths]
    files = [path for name, path in request.files().items() if re.search(r"\.(m|wl)(\.gz)?$", name.lower())]
    others = [path for path in files if path.resolve() != request.boundary().resolve()]
    if found := [path for path in others if _DERIVATIVE.search(read_text(path))]:
        return [*found, *request.further_paths]
    raise InputError(f"{request.path} has no file *.m with equations")


def _condition(
    item: Node, variables: Sequence[str], masters: Sequence[str], matrices: Matrices
) -> _LinearCondition:
    """The condition of a linear equation. A derivative in it is replaced by its differential equation."""
    expected = f"a linear equation in master[{', '.join(variables)} at the boundary]"
    with placed(item.place):
        form = linear_form(difference(item, expected), lambda part: use_in(part, masters))
    uses = [(use, coefficient) for use, coefficient in form.items() if use]
    if not uses or any(len(use.arguments) != len(variables) or use.master not in masters for use, _ in uses):
        raise item.error(
            f"expected {expected}, for masters that have equations; found {excerpt(item.text())}"
        )
    if len({use.arguments for use, _ in uses}) > 1:
        raise item.error("the masters of this condition are at different points; all must be at one")
    terms: list[tuple[str, Tree]] = []
    for use, coefficient in uses:
        row = {use.master: 1} if use.derivative is None else matrices[variables[use.derivative]][use.master]
        terms += [(master, times(coefficient, entry)) for master, entry in row.items()]
    point = [item.with_text(text_of(argument)) for argument in uses[0][0].arguments]
    return _LinearCondition(summed(terms), item.with_text(text_of(_negated(form.get(None, 0)))), point)


def _negated(tree: Tree) -> Tree:
    if isinstance(tree, Call) and tree.head == "Times" and tree.arguments[0] == -1:
        return times(*tree.arguments[1:])
    return times(-1, tree)


def _check_count(
    request: ImportRequest, conditions: Sequence[_LinearCondition], masters: Sequence[str]
) -> None:
    alone: set[str] = set()
    for condition in conditions:
        if list(condition.combination.values()) == [1]:
            if (name := next(iter(condition.combination))) in alone:
                raise condition.value.error(f"{name} has a second condition here")
            alone.add(name)
    if len(conditions) < len(masters):
        missing = [name for name in masters if not any(name in c.combination for c in conditions)]
        lack = f"no condition for {missing[0]}" if missing else "fewer conditions than masters"
        raise InputError(f"{request.boundary()} has {lack}")


def _boundary(
    conditions: Sequence[_LinearCondition], values: Sequence[Node], sources: Sources
) -> dict[str, Any]:
    """The boundary as values if each master has a condition of its own, and else as conditions."""
    pairs = [(condition.combination, value) for condition, value in zip(conditions, values, strict=True)]
    pairs += [({name: 1}, value) for name, value in sources.values.items()]
    names = [name for combination, _ in pairs for name in combination]
    if all(len(combination) == 1 for combination, _ in pairs) and len(set(names)) == len(names):
        return {
            "values": {
                name: value if c == 1 else value.with_text(text_of(times(value.expression(), reciprocal(c))))
                for combination, value in pairs
                for name, c in combination.items()
            }
        }
    sums = [Call("Plus", tuple(times(c, name) for name, c in own.items()) or (0,)) for own, _ in pairs]
    return {
        "conditions": [
            {"of": value.with_text(text_of(total)), "value": value, "analytic": "false"}
            for total, (_, value) in zip(sums, pairs, strict=True)
        ]
    }


def _point(request: ImportRequest, variables: list[str], points: list[list[Node]]) -> dict[str, str]:
    """The one point of all conditions, which may be written with parameters. --at must agree with it."""
    given = request.point(variables)
    if any(infinite_sign(node.text()) is not None for node in points[0]):
        texts = dict(zip(variables, map(Node.text, points[0]), strict=True))
        others = [[node.text() for node in point] for point in points]
        if any(other != others[0] for other in others) or any(n.text() != texts[k] for k, n in given.items()):
            raise points[0][0].error("the conditions, or --at, are at different points; all must be at one")
        return texts
    words = {word for node in points[0] for word in _SYMBOL.findall(node.text())}
    if open_names := sorted(words - {"I", *request.parameters(variables)}):
        _infer_parameter(request, open_names, dict(zip(variables, points[0], strict=True)), given)
    scope = Scope(Field(variables), request.parameters(variables))
    first = [scope.algebraic(node) for node in points[0]]
    for point in points:
        if [scope.algebraic(node) for node in point] != first:
            raise point[0].error("the conditions are at different points; all must be at one")
    found = dict(zip(variables, map(str, first), strict=True))
    if point_of(variables, found | given, "--at") != point_of(variables, found, points[0][0].place):
        stated = ",".join(f"{name}={value}" for name, value in found.items())
        raise InputError(f"--at differs from the point of {request.boundary()}, which is {stated}")
    return found


def _infer_parameter(
    request: ImportRequest, names: list[str], point: dict[str, Node], given: dict[str, Node]
) -> None:
    """Find a parameter from the point: with the point at -m^2 and --at x=-1, the mass m is 1."""
    if len(names) == 1 and given:
        scope = Scope(Field(names), request.parameters(list(point)))
        conditions = [
            (scope.algebraic(point[name]) - scope.algebraic(node)).numerator for name, node in given.items()
        ]
        factors = (factor for condition in conditions if condition for factor, _ in condition.factor()[1])
        linear = (Algebraic(scope.field, f) for f in factors if f.total_degree() == 1)
        roots = {
            as_number(scope.field.symbol(names[0]) - f / f.numerator.leading_coefficient()) for f in linear
        }
        if len(positive := [root for root in roots if root is not None and root > 0]) == 1:
            request.at[names[0]] = str(positive[0])
            request.notes.append(f"{names[0]} = {positive[0]} follows from --at and the boundary's point")
            return
    raise InputError(
        f"{request.boundary()} has the parameter {names[0]}; give its value, as in --at {names[0]}=1"
    )


def _truncated(values: Sequence[Node], document: dict[str, Any], request: ImportRequest) -> list[Node]:
    """End each polynomial in ε where it is written to end. Zero goes as far as any other value.

    Where no value is such an expansion in ε, those without ε are exact, as all are in SeaSyde.
    """
    degrees = written_degrees(values, document)
    if (highest := highest_written(degrees)) is None:
        if 0 in degrees:
            request.notes.append("exact values without eps are taken to hold to all orders, as in SeaSyde")
        return list(values)
    pairs = zip(values, degrees, strict=True)
    return [known_through(node, highest if degree == NEVER else degree) for node, degree in pairs]
