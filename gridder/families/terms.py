"""What the terms in a family's integrals need: the i0 of its invariants and masses, and its derivatives."""

from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import suppress
from functools import cache, partial
from itertools import count

from flint import fmpq, fmpq_mpoly

from gridder.algebra.functions import Algebraic, Field
from gridder.algebra.terms import Term, steps_of
from gridder.errors import InputError
from gridder.families.propagators.family import Form, IntegralFamily, excess
from gridder.families.propagators.identities import Identities
from gridder.families.propagators.kinematics import METRICS
from gridder.families.propagators.numerators import MAX_EXCESS
from gridder.families.propagators.points import symanzik_slopes
from gridder.reading.names import names_reached
from gridder.reading.node import Node
from gridder.reading.syntax import ExpressionError
from gridder.systems.expressions.convert import Scope, as_number
from gridder.systems.expressions.roots import Root
from gridder.systems.terms.scope import Kinematics, TermScope
from gridder.systems.terms.sides import Sides, signs_that_lower


def kinematics_of(
    family: IntegralFamily,
    fields: Mapping[str, Node],
    definitions: Mapping[str, Node],
    metric: str | None,
    sides: Callable[[], Sides] | None,
) -> Kinematics:
    """The kinematics of a family file. Nothing is worked out until a term asks for it."""
    identities = cache(partial(Identities, family))

    def derivative(form: Form, variable: str) -> Form:
        slope = identities().derivative(form, [int(name == variable) for name in family.field.variables])
        if any(sum(excess(integral)) > MAX_EXCESS for integral in slope):
            raise ExpressionError(f"a derivative has more than the limit of {MAX_EXCESS} dots and numerators")
        return slope

    return Kinematics(sides or cache(partial(_sides, family, fields, definitions, metric)), derivative)


def _sides(
    family: IntegralFamily, fields: Mapping[str, Node], definitions: Mapping[str, Node], metric: str | None
) -> Sides:
    """The i0 of each variable that gives the Symanzik polynomial F - i0, and that of the names of numbers."""
    variables, usual = family.field.variables, METRICS[metric or "minkowski"]
    gram = [entry for row in family.gram for entry in row]
    constants = [line.constant for line in family.denominators[: family.lines]]
    lowering = signs_that_lower(symanzik_slopes(family, [2**family.lines - 1]), len(variables))
    known = {}
    for name, sign in zip(variables, lowering, strict=True):
        if sign := sign or _side_in_linear_lines(family, name) or usual * _is_linear_in(name, gram):
            known[name] = sign
    unused = [name for name in variables if not any(f.derivative(name) for f in (*gram, *constants))]
    rules = fields["kinematics"].mapping() if "kinematics" in fields else {}
    lines = [fields.get("propagators"), fields.get("integrands")]
    in_lines, in_rules = (
        names_reached(Node.of(nodes, ""), definitions) for nodes in (lines, [*rules.values()])
    )
    numbers = [name for name, node in definitions.items() if _is_number(node)]
    for name in numbers:
        if name in in_lines and name not in in_rules:
            known[name] = -1
        elif name in in_rules and name not in in_lines:
            is_negated = any("^2" in key and node.text().strip() == f"-{name}" for key, node in rules.items())
            known[name] = -usual if is_negated else usual
    others = [name for name in numbers if name not in in_lines | in_rules]
    is_open = [name for name in (*variables, *numbers) if name not in (*known, *unused, *others)]
    return Sides(known, is_open, unused, others)


def _is_number(node: Node) -> bool:
    with suppress(InputError):
        return not Scope(Field([])).algebraic(node).derivative("eps")
    return False


def _is_linear_in(name: str, functions: Collection[Algebraic]) -> bool:
    slopes = [as_number(function.derivative(name)) for function in functions]
    return None not in slopes and any(slopes)


def _side_in_linear_lines(family: IntegralFamily, name: str) -> int:
    """The i0 of the w in a line w - 2·k·v, which is that of the line."""
    lines = zip(family.denominators, family.signs, strict=False)
    slopes = [
        (as_number(line.constant.derivative(name)) or fmpq()) * sign
        for line, sign in lines
        if all(a != b for a, b in line.products)
    ]
    return signs_that_lower([[slope] for slope in slopes], 1)[0]


def side_of_root(root: Root, scope: TermScope) -> int | None:
    """The sign of the i0 under a root, if that is the same at all points, as in Sqrt[4*m2 - s]."""
    if root.square.total_degree() > 1 or any(value.denominator for _, value in root.radicands):
        return None
    groups = (scope.slopes(tree, value) for tree, value in root.radicands)
    terms = [slope for own in groups for slope in (own[0] if own else [None])]
    numbers = [as_number(term.value) if term and term.head == "function" else None for term in terms]
    signs = {(1 if number > 0 else -1) if number else None for number in numbers}
    return signs.pop() if len(signs) == 1 else None


def side_of(square: fmpq_mpoly, sides: Sides) -> int:
    """The side for a root that a search has found. It is free, but a card's Sqrt[...] may meet that root."""
    names = square.context().names()
    slopes = (
        c * sides.known.get(name, 0)
        for powers, c in square.terms()
        for name, power in zip(names, powers, strict=True)
        if power
    )
    return -1 if square.total_degree() == 1 and all(slope < 0 for slope in slopes) else 1


def named_parts(
    terms: Mapping[str, Term], forms: Mapping[str, Form], taken: Collection[str]
) -> dict[Term, str]:
    """A name for each linear part of the terms: that of an equal form, or else a new one such as amp_1."""
    parts: dict[Term, str] = {}
    used = {*taken, *terms, *forms}
    for name, term in terms.items():
        free = numbered(name, used)
        for part in (step for step in steps_of([term]) if step.head == "linear" and step not in parts):
            parts[part] = next((other for other, form in forms.items() if form == part.value), "") or next(
                free
            )
            used.add(parts[part])
    return parts


def numbered(name: str, taken: Collection[str]) -> Iterator[str]:
    """The names name_1, name_2, ... that are not taken."""
    word = name.partition("[")[0]
    return (own for number in count(1) if (own := f"{word}_{number}") not in taken)
