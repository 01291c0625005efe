"""Square roots in users' expressions, as roots of a field.

Only positive squares leave a radicand, so Sqrt[a b] and Sqrt[a] Sqrt[b] stay different roots.
"""

from collections.abc import Mapping
from functools import reduce

from flint import acb, ctx, fmpq, fmpq_mpoly, fmpz

from gridder.algebra.exact import Exact, Point, value_at
from gridder.algebra.functions import Algebraic, Field
from gridder.reading import limits
from gridder.reading.syntax import ExpressionError
from gridder.reading.text import excerpt
from gridder.systems.expressions import growth


class OpenSign(ExpressionError):
    """The root of a ratio is one of the field's, but its sign depends on the point."""


def is_kinematic(field: Field, polynomial: fmpq_mpoly) -> bool:
    """Whether a polynomial depends on nothing but the variables."""
    return all(degree <= 0 for degree in polynomial.degrees()[field.eps_index :])


def is_negative(polynomial: fmpq_mpoly, point: Point) -> bool:
    value = value_at(polynomial, point)
    return not value.im and bool(value.re < 0)


def split_square(polynomial: fmpq_mpoly) -> tuple[fmpq, fmpq_mpoly]:
    """A positive c and the p with polynomial = c²·p that all its multiples by squares share."""
    content = reduce(fmpq.gcd, polynomial.coeffs(), fmpq())
    whole = content.p * content.q
    if whole.bit_length() > 64:
        outside = whole.isqrt() if whole.is_square() else fmpz(1)
    else:
        outside = reduce(
            lambda product, prime: product * prime[0] ** (prime[1] // 2), whole.factor(), fmpz(1)
        )
    scale = fmpq(outside, content.q)
    return scale, polynomial / scale**2


def polynomial_radicand(value: Algebraic) -> fmpq_mpoly:
    """The radicand times the square that clears its denominator."""
    field = value.field
    odd = [field.factors[index] for index, count in value.denominator.items() if count % 2]
    if not all(
        is_kinematic(field, p) for p in (value.numerator, *(field.factors[i] for i in value.denominator))
    ):
        raise ExpressionError("under a square root there may be only the variables: no eps, I or other root")
    radicand = growth.product(field, [Algebraic(field, p) for p in (value.numerator, *odd)]).numerator
    if radicand.total_degree() > limits.DIVISOR_DEGREE:
        raise ExpressionError(f"a radicand's degree is beyond the limit of {limits.DIVISOR_DEGREE}")
    return radicand


def square_root(value: Algebraic, anchor: Point | None) -> Algebraic:
    """The root of a value. That of a ratio has the sign that makes it principal at the anchor."""
    field = value.field
    if not value:
        return value
    radicand = polynomial_radicand(value)
    root = _polynomial_root(field, radicand, anchor)
    if not value.denominator:
        return root
    halves = {index: (count + 1) // 2 for index, count in value.denominator.items()}
    sign = _principal_sign(value_at(radicand, anchor), _divisor_value(field, halves, anchor)) if anchor else 0
    if not sign:
        raise OpenSign(
            "the sign of the square root of a ratio is open here; write it with roots of polynomials"
        )
    return Algebraic(field, root.numerator * sign, halves).cancelled()


def _principal_sign(inside: Exact, outside: Exact) -> int:
    """The sign in √(inside/outside²) = ±√inside/outside with principal roots, or 0 if it is open."""
    if not outside.im:
        return (outside.re > 0) - (outside.re < 0)
    if not inside:
        return 0
    with ctx.workprec(128):
        ratio = inside.ball().sqrt() / outside.ball() / (inside / (outside * outside)).ball().sqrt()
    return 1 if acb(ratio).real > 0 else -1


def _divisor_value(field: Field, powers: Mapping[int, int], point: Point) -> Exact:
    values = [value_at(field.factors[index], point) for index in powers]
    repeated = (value for value, count in zip(values, powers.values(), strict=True) for _ in range(count))
    return reduce(Exact.__mul__, repeated)


def _polynomial_root(field: Field, radicand: fmpq_mpoly, anchor: Point | None) -> Algebraic:
    scale, core = split_square(radicand)
    for name in field.roots:
        other_scale, other_core = split_square(field.radicand(name))
        if core == other_core:
            return field.symbol(name) * (scale / other_scale)
    if is_negative(core, anchor) if anchor else core.is_constant() and core.leading_coefficient() < 0:
        return field.symbol("I") * _polynomial_root(field, -radicand, anchor)
    if core.is_one():
        return field.constant(scale)
    raise ExpressionError(f"the square root of {excerpt(str(radicand))} is not among the system's roots")
