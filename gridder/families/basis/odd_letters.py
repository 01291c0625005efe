"""Letters that turn into their inverses when a square root changes sign.

For a root R with R² = P they are (q + wR)/(q - wR), where q² - w²P is a product of even letters.
The weight w is 1, a variable or an even letter.
"""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly, fmpz, nmod_mpoly_ctx, nmod_poly

from gridder.algebra.functions import Algebraic, Field
from gridder.families.finite_fields.modular import residue

EXTRA_DEGREE = 3
"""The degree of q² - w²P may exceed that of P by this much."""

MOST_PRODUCTS = 5000
"""The search gives up after this many products of even letters."""

MOST_TERMS = 100
"""The most terms of P. The letters of a longer one take minutes, and a plain entry serves too."""

_PENCIL = fmpq_mpoly_ctx.get(("t", "c"), "lex")
_PRIMES = [n for n in range(2**30, 2**30 + 400) if fmpz(n).is_prime()]
_MODULAR = nmod_mpoly_ctx.get(("t", "c"), modulus=_PRIMES[0])


def odd_letters(
    root: Algebraic, poles: Sequence[fmpq_mpoly], weights: Sequence[fmpq_mpoly] = ()
) -> Iterator[tuple[Algebraic, Algebraic]]:
    """The letters of a product of roots whose dlog is singular only on ``poles`` and where the root vanishes.

    Each is a numerator and a denominator, and the simplest come first. They are not independent.
    """
    field = root.field
    constant, powers = field.factorise((root * root).numerator)
    root /= Algebraic(field, field.product({index: power // 2 for index, power in powers.items()}))
    branches = [field.factors[index] for index, power in powers.items() if power % 2]
    radicand = constant * field.product({index: power % 2 for index, power in powers.items()})
    if len(radicand) > MOST_TERMS:
        return
    repeatable = [pole for pole in poles if pole not in branches and _may_be_square_on(radicand, pole)]
    one = field.ring.constant(1)
    trials = (
        (weight, product)
        for weight in (one, *weights)
        for degree in range(radicand.total_degree() + EXTRA_DEGREE + 1)
        for product in _products(one, branches, [pole for pole in repeatable if pole != weight], degree)
    )
    for weight, product in islice(trials, MOST_PRODUCTS):
        odd = root * Algebraic(field, weight)
        for q in _completed_squares(field, radicand * weight**2, product):
            yield Algebraic(field, q) + odd, Algebraic(field, q) - odd


def _may_be_square_on(radicand: fmpq_mpoly, pole: fmpq_mpoly) -> bool:
    """Whether a pole can divide q² - w²P. Then P is a square at each of its zeros, modulo any prime."""
    square, zero = (
        fmpq_poly([p[power, 0] for power in range(p.degrees()[0] + 1)])
        for p in map(_on_line, (radicand, pole))
    )
    for prime in _PRIMES:
        residue = nmod_poly((square.numer() * square.denom()).coeffs(), prime)
        for root, _ in nmod_poly(zero.numer().coeffs(), prime).roots():
            if residue(root) ** (prime // 2) == prime - 1:  # Euler's criterion
                return False
    return True


def _on_line(polynomial: fmpq_mpoly) -> fmpq_mpoly:
    """A polynomial on a generic line with the parameter t."""
    t, count = _PENCIL.gen(0), polynomial.context().nvars()
    return polynomial.compose(
        *((n**3 + 11) * t + (7 * n**2 + 5**n) for n in range(2, count + 2)), ctx=_PENCIL
    )


def _products(
    start: fmpq_mpoly, once: Sequence[fmpq_mpoly], repeatable: Sequence[fmpq_mpoly], degree: int
) -> Iterator[fmpq_mpoly]:
    """The products of ``start`` with factors whose degrees add up to ``degree``."""
    if degree == 0:
        yield start
    elif degree > 0 and once:
        yield from _products(start, once[1:], repeatable, degree)
        yield from _products(start * once[0], once[1:], repeatable, degree - once[0].total_degree())
    elif degree > 0 and repeatable:
        yield from _products(start * repeatable[0], (), repeatable, degree - repeatable[0].total_degree())
        yield from _products(start, (), repeatable[1:], degree)


def _completed_squares(field: Field, radicand: fmpq_mpoly, product: fmpq_mpoly) -> Iterator[fmpq_mpoly]:
    """The polynomials q with q² = radicand + c·product for a rational c."""
    for c in _candidates(radicand, product):
        constant, factors = (radicand + c * product).factor_squarefree()
        constant = fmpq(constant)
        if (
            c
            and constant > 0
            and (constant.p * constant.q).is_square()
            and all(p % 2 == 0 for _, p in factors)
        ):
            q = field.ring.constant(fmpq(constant.p.isqrt(), constant.q.isqrt()))
            for factor, power in factors:
                q *= factor ** (power // 2)
            yield q


def _candidates(radicand: fmpq_mpoly, product: fmpq_mpoly) -> list[fmpq]:
    """The c for which radicand + c·product, on a generic line, has a double zero or loses its top term."""
    pencil = _on_line(radicand) + _PENCIL.gen(1) * _on_line(product)
    if pencil.degrees()[0] < 1:
        return []
    # Most products give no square. That shows modulo a prime, where masses with many digits cost nothing.
    image = _MODULAR.from_dict({powers: residue(c, _PRIMES[0]) for powers, c in pencil.terms()})
    members = (image.subs({"c": int(c) % _PRIMES[0]}).factor_squarefree()[1] for c in _degenerate(image) if c)
    if not any(all(power % 2 == 0 for _, power in factors) for factors in members):
        return []
    return _degenerate(pencil)


def _degenerate(pencil: Any) -> list[Any]:
    """The c at which a polynomial in t and c has a double zero or loses its top term, in its own field."""
    top = pencil // pencil.context().gen(0) ** pencil.degrees()[0]
    _, factors = (pencil.discriminant("t") * top).factor()
    return [
        -(factor / factor.leading_coefficient())[0, 0] for factor, _ in factors if factor.total_degree() == 1
    ]
