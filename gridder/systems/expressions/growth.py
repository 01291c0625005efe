"""Arithmetic on users' expressions that refuses a blow-up before it starts."""

from collections import Counter
from collections.abc import Sequence
from math import comb, prod

from flint import fmpq, fmpq_mpoly

from gridder.algebra.functions import Algebraic, Field, polynomial_sum
from gridder.reading import limits
from gridder.reading.numbers import NUMBER_BITS
from gridder.reading.syntax import ExpressionError

_SMALL = 64
"""Products of fewer terms than this need no estimate."""
_CLEARING_TERMS = 10 * limits.TERMS
"""The estimate for a square may be this high, since most of its terms coincide."""


def bounded(number: fmpq) -> fmpq:
    if number.height_bits() > NUMBER_BITS:
        raise ExpressionError(f"a number grows beyond the limit of {limits.DIGITS} digits")
    return number


def check_coefficients(polynomial: fmpq_mpoly) -> None:
    bounded(max(polynomial.coeffs(), key=fmpq.height_bits, default=fmpq()))


def check_degree(polynomial: fmpq_mpoly) -> None:
    if polynomial.total_degree() > limits.EXPONENT:
        raise _too_high()


def number_power(base: fmpq, exponent: int) -> fmpq:
    if not base and exponent <= 0:
        raise ZeroDivisionError
    if abs(base) in (0, 1):
        return base ** (2 + exponent % 2)
    if (base.height_bits() - 1) * abs(exponent) > NUMBER_BITS:
        raise ExpressionError(f"a power grows beyond the limit of {limits.DIGITS} digits")
    return bounded(base**exponent)


def power(base: Algebraic, exponent: int) -> Algebraic:
    if abs(exponent) > limits.EXPONENT:
        raise _too_high()
    if exponent < 0:
        check_invertible(base)
        base, exponent = base.inverse(), -exponent
    elif not exponent and not base:
        raise ZeroDivisionError
    if exponent == 1:
        return base
    field, numerator = base.field, base.numerator
    if numerator.total_degree() * exponent > limits.EXPONENT:
        raise _too_high()
    if len(numerator) > 1 or numerator.leading_coefficient() != 1:
        _check_size([(numerator, exponent)], most=limits.POWER_TERMS)
    if exponent > 2 and any(numerator.degrees()[index] > 0 for index in field.squares):
        # Roots are reduced at each step, or their powers would pile up as if they were variables.
        half = power(base, exponent // 2)
        return product(field, [half, half, base][: 2 + exponent % 2])
    denominator = {index: count * exponent for index, count in base.denominator.items() if exponent}
    _check_denominator(field, denominator)
    return _reduced(field, numerator**exponent, denominator)


def product(field: Field, factors: Sequence[Algebraic]) -> Algebraic:
    long = [factor.numerator for factor in factors if len(factor.numerator) > 1]
    if len(long) > 1 and prod(map(len, long)) > _SMALL:
        _check_size([(polynomial, 1) for polynomial in long])
    numerator, denominator = factors[0].numerator, dict(factors[0].denominator)
    for factor in factors[1:]:
        numerator *= factor.numerator
        check_degree(numerator)
        for index, count in factor.denominator.items():
            denominator[index] = denominator.get(index, 0) + count
    _check_denominator(field, denominator)
    return _reduced(field, numerator, denominator)


def total(field: Field, terms: Sequence[Algebraic]) -> Algebraic:
    """The sum. Terms over one denominator are added first."""
    groups: dict[frozenset[tuple[int, int]], list[fmpq_mpoly]] = {}
    for term in terms:
        groups.setdefault(frozenset(term.denominator.items()), []).append(term.numerator)
    sums = [Algebraic(field, polynomial_sum(group), dict(key)) for key, group in groups.items()]
    if len(sums) == 1:
        return sums[0].cancelled() if sums[0].denominator else sums[0]
    common: Counter[int] = Counter()
    for term in sums:
        common |= Counter(term.denominator)
    _check_denominator(field, common)
    for term in sums:
        cofactor = [
            (field.factors[index], count) for index, count in (common - Counter(term.denominator)).items()
        ]
        if len(term.numerator) * prod(len(factor) ** count for factor, count in cofactor) > _SMALL:
            _check_size([(term.numerator, 1), *cofactor], len(sums))
    return field.sum(sums)


def check_invertible(value: Algebraic) -> None:
    """Refuse a function whose numerator is too large to be cleared of its roots and factorised."""
    field, numerator = value.field, value.numerator
    if value.denominator:
        _check_size([(field.factors[index], count) for index, count in value.denominator.items()])
    for index, square in field.squares.items():
        if numerator.degrees()[index] > 0 and len(numerator) > 1:
            # (P + Q√R)(P - Q√R) = P² - Q²R is formed step by step, as a bound in advance is far too high.
            even, odd = numerator.subs({index: 0}), numerator.derivative(index)
            _check_divisor_degree(numerator)
            if even.is_zero():
                numerator = odd
            else:
                numerator = _times(field, even, even) - _times(field, _times(field, odd, odd), square)
    if len(numerator) > 1:
        _check_divisor_degree(numerator)


def _check_divisor_degree(polynomial: fmpq_mpoly) -> None:
    if polynomial.total_degree() > limits.DIVISOR_DEGREE:
        raise ExpressionError(f"a denominator's degree is beyond the limit of {limits.DIVISOR_DEGREE}")


def _times(field: Field, a: fmpq_mpoly, b: fmpq_mpoly) -> fmpq_mpoly:
    """The product of two polynomials, on the way to a divisor that is free of roots."""
    too_many = ExpressionError("clearing the square roots from a denominator or letter gives too many terms")
    try:
        _check_size([(a, 1), (b, 1)], most=_CLEARING_TERMS)
        result = _reduced(field, a * b, {}).numerator
    except ExpressionError:
        raise too_many from None
    if len(result) > limits.TERMS:
        raise too_many
    return result


def _reduced(field: Field, numerator: fmpq_mpoly, denominator: dict[int, int]) -> Algebraic:
    degrees = numerator.degrees()
    squares = [(square, int(degrees[i]) // 2) for i, square in field.squares.items() if degrees[i] > 1]
    if squares:
        _check_size([(numerator, 1), *squares])
        numerator = field.reduce(numerator)
    result = Algebraic(field, numerator, denominator)
    return result.cancelled() if denominator and not (numerator.is_constant() and result) else result


def _check_denominator(field: Field, denominator: dict[int, int]) -> None:
    if (
        sum(field.factors[index].total_degree() * count for index, count in denominator.items())
        > limits.EXPONENT
    ):
        raise _too_high()


def _check_size(factors: Sequence[tuple[fmpq_mpoly, int]], copies: int = 1, most: int = limits.TERMS) -> None:
    """Bound the expansion of Π polynomial^power by counting choices of terms, and by its degrees."""
    factors = [(polynomial, count) for polynomial, count in factors if len(polynomial) and count]
    if not factors:
        return
    degree = sum(int(polynomial.total_degree()) * count for polynomial, count in factors)
    if degree > limits.EXPONENT:
        raise _too_high()
    rows = ([int(d) * count for d in polynomial.degrees()] for polynomial, count in factors)
    box = [width + 1 for width in map(sum, zip(*rows, strict=True)) if width]
    choices = prod(comb(len(polynomial) + count - 1, count) for polynomial, count in factors)
    terms = min(choices, prod(box), comb(degree + len(box), degree))
    if terms > most:
        # Nearly homogeneous polynomials, as those of kinematics are, have no terms of low degree.
        least = sum(int(min(map(sum, polynomial.monoms()))) * count for polynomial, count in factors)
        terms = min(terms, comb(degree + len(box), len(box)) - comb(least - 1 + len(box), len(box)))
    lengths = sorted(len(polynomial) for polynomial, _ in factors)
    work = prod(lengths) if len(factors) == 2 else terms * lengths[len(lengths) // 2]
    if terms > max(most, 4 * lengths[-1]) or work * copies > limits.TERM_PRODUCTS:
        raise ExpressionError(f"the expression expands to more than the limit of {most} terms")
    bits = sum(
        (_height(polynomial) + len(polynomial).bit_length() - 1) * count for polynomial, count in factors
    )
    if bits > 2 * NUMBER_BITS or (terms > lengths[-1] and bits * terms > 8 * limits.EXPANDED_BYTES):
        raise ExpressionError(
            f"the expression's coefficients grow beyond the limit of {limits.DIGITS} digits"
        )


def _height(polynomial: fmpq_mpoly) -> int:
    return max(map(fmpq.height_bits, polynomial.coeffs()))


def _too_high() -> ExpressionError:
    return ExpressionError(f"an exponent or degree is beyond the limit of {limits.EXPONENT}")
