"""Thresholds with their i0, such as ``s - 4 + i0``."""

import math
import re
from collections.abc import Mapping, Sequence

from flint import fmpq, fmpq_mpoly

from gridder.algebra.exact import Point, value_at
from gridder.algebra.functions import Field
from gridder.reading import limits
from gridder.reading.node import Node
from gridder.reading.notation import plain_notation
from gridder.systems.expressions.convert import Scope
from gridder.systems.expressions.radicals import is_kinematic, is_negative
from gridder.systems.expressions.roots import Root, add_hidden_roots, field_of
from gridder.systems.model import Threshold

_I0 = re.compile(r"([-+]) ?(?:[iI] ?\*? ?(?:0\+?|delta)|(?:0|delta) ?\*? ?[iI])$")
_MOST_NUMBERS = 5
"""The most roots of numbers in one threshold. Each doubles the degree of its curve."""
_ONLY_VARIABLES = "a threshold must depend on the variables, and on nothing else"


def split_prescription(text: str, place: str) -> tuple[str, int | None]:
    """The expression, and the sign of the i0 (or DiffExp's I δ) that ends it."""
    text = " ".join(plain_notation(text, place).split())
    found = _I0.search(text, max(len(text) - 20, 0))
    return (text[: found.start()].strip(), 1 if found[1] == "+" else -1) if found else (text, None)


def read_thresholds(
    node: Node | None, field: Field, definitions: Mapping[str, Node], anchor: Point | None = None
) -> tuple[Threshold, ...]:
    """The thresholds of a list. The roots of ratios in them are principal at the ``anchor``."""
    thresholds: list[Threshold] = []
    for item in node.items() if node else ():
        text, side = split_prescription(item.text(), item.place)
        if side is None:
            raise item.error("a threshold ends in its prescription, as in 's - 4 + i0' or '4 - s - i0'")
        threshold = _threshold(item.with_text(text), side, Scope(field, definitions, anchor))
        for other in thresholds:
            is_alike = other.rooted == threshold.rooted and not (other.summands or threshold.summands)
            if is_alike and side_given(other, threshold.polynomial) == -side:
                raise item.error("this contradicts an earlier threshold")
        thresholds.append(threshold)
    return tuple(thresholds)


def side_given(threshold: Threshold, polynomial: fmpq_mpoly) -> int | None:
    """The sign of the i0 of a polynomial that is a constant multiple of the threshold's."""
    ratio = polynomial.leading_coefficient() / threshold.polynomial.leading_coefficient()
    if polynomial != threshold.polynomial * ratio:
        return None
    return threshold.side if ratio > 0 else -threshold.side


def settle_sides(roots: Sequence[Root], thresholds: Sequence[Threshold], anchor: Point) -> None:
    """Give a root without a stated side the i0 of its radicand, if that is a threshold.

    Otherwise a Sqrt[p] with p < 0 at the boundary is kept as I·Sqrt[-p]. That is the value which it
    denotes there, and unlike a side it implies no way around p = 0.
    """
    for root in roots:
        # The root of a ratio is principal at the boundary, which says nothing if it vanishes there.
        if root.side is None and not (root.is_of_ratio and value_at(root.square, anchor)):
            root.side = next(
                filter(None, (side_given(t, root.square) for t in thresholds if not t.has_roots)), None
            )
        if root.side is None and not root.is_declared and is_negative(root.square, anchor):
            root.square = -root.square


def _threshold(node: Node, side: int, scope: Scope) -> Threshold:
    """The threshold of an expression. Square roots of variables, as masses are, replace those variables."""
    field, definitions = scope.field, scope.definitions
    roots: list[Root] = []
    add_hidden_roots(roots, field.variables, [node], definitions)
    own = field_of(field.variables, roots)
    value = Scope(own, definitions, scope.anchor).algebraic(node)
    if all(power % 2 == 0 for power in value.denominator.values()) and not own.has_roots(value.numerator):
        # A square below the line changes no sign, so r^2 may stand for the radicand of a root r.
        polynomial = value.numerator.project_to_context(field.ring)
        if not polynomial.is_constant() and is_kinematic(field, polynomial):
            return Threshold(polynomial, side)
    radicands = [own.radicand(root.name) for root in roots]
    if value.denominator or any(len(r) != 1 or r.leading_coefficient() < 0 for r in radicands):
        raise node.error(
            "a threshold is a polynomial in the variables, and in square roots of variables, of their "
            "products and of positive numbers"
        )
    degrees = value.numerator.degrees()
    if degrees[own.eps_index] > 0 or degrees[-1] > 0:
        raise node.error(_ONLY_VARIABLES)
    rooted = frozenset(k for r in radicands for k, power in enumerate(r.degrees()) if power > 0)
    numbers = sorted({r.leading_coefficient() for r in radicands} - {fmpq(1)})
    if len(numbers) > _MOST_NUMBERS:
        raise node.error(f"a threshold may hold the roots of at most {_MOST_NUMBERS} numbers")
    # Each root becomes the root of its number times those of its variables.
    plain = Field(field.variables, [root.name for root in roots[: len(numbers)]])
    for name, number in zip(plain.roots, numbers, strict=True):
        plain.define_root(name, plain.ring.constant(number))
    variables, radicals = plain.generators[: plain.eps_index], plain.generators[plain.eps_index + 1 : -1]
    images = [x**2 if k in rooted else x for k, x in enumerate(variables)] + [plain.ring.constant(0)]
    for radicand in radicands:
        start = dict(zip(numbers, radicals, strict=True)).get(radicand.leading_coefficient(), 1)
        images.append(math.prod(map(pow, variables, radicand.degrees()), start=start))
    polynomial = plain.reduce(value.numerator.compose(*images, plain.ring.constant(0), ctx=plain.ring))
    if max(polynomial.total_degree(), 1) << len(numbers) > limits.DIVISOR_DEGREE:
        raise node.error(f"a threshold's degree is beyond the limit of {limits.DIVISOR_DEGREE}")
    norm, summands = _without_radicals(plain, polynomial)
    if norm.is_constant():
        raise node.error(_ONLY_VARIABLES)
    return Threshold(norm.project_to_context(field.ring), side, rooted, summands if numbers else ())


def _without_radicals(
    field: Field, polynomial: fmpq_mpoly
) -> tuple[fmpq_mpoly, tuple[tuple[fmpq, fmpq_mpoly], ...]]:
    """The product of the conjugates of Σ √n·P_n, and its (n, P_n)."""
    norm, summands = polynomial, [(fmpq(1), polynomial)]
    for index, name in enumerate(field.roots, field.eps_index + 1):
        norm = field.reduce(norm * (2 * norm.subs({index: 0}) - norm))
        number = field.radicand(name).leading_coefficient()
        summands = [
            (n * factor, part)
            for n, whole in summands
            for factor, part in ((1, whole.subs({index: 0})), (number, whole.derivative(index)))
            if not part.is_zero()
        ]
    return norm, tuple(summands)
