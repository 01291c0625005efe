"""One-forms that are rational up to a square root: whether they are logarithmic, and their primitives."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import islice
from math import comb, floor

import numpy as np
from flint import fmpq, fmpq_mpoly, fmpq_poly, nmod_mpoly

from gridder.algebra.functions import Algebraic, Field
from gridder.families.finite_fields.dense import Functions, Pencil, row_reduced
from gridder.families.finite_fields.interpolation import exponents_within
from gridder.families.finite_fields.lifting import Lifter
from gridder.families.finite_fields.modular import Residues, primes, times

Form = Sequence[Algebraic]
"""A one-form has a coefficient for the differential of each variable."""

Radicand = frozenset[int]
"""A product of different irreducible polynomials, by their indices in the field."""

MOST_PRIMES = 12
MOST_WORK = 10**7
"""The most entries in the linear systems of all lines together."""

MARGIN = 2**10
"""The safety margin of a rational reconstruction. It is small, as the result is checked exactly."""


class GiveUp(Exception):
    """The search finds no canonical form here."""


def product_of(field: Field, radicand: Iterable[int]) -> Algebraic:
    return Algebraic(field, field.product(dict.fromkeys(radicand, 1)))


def twist(field: Field, radicand: Radicand) -> list[Algebraic]:
    """The one-form dlog √radicand."""
    return [
        field.sum(Algebraic(field, field.factors[i].derivative(axis) / 2, {i: 1}) for i in radicand)
        for axis in range(field.eps_index)
    ]


def degree(field: Field, polynomial: fmpq_mpoly) -> int:
    """The total degree of a polynomial in the variables."""
    if polynomial.degrees()[field.eps_index] > 0:
        polynomial = polynomial.subs({field.eps_index: 1_000_003})
    return int(polynomial.total_degree())


def growth(form: Form, radicand: Radicand) -> Fraction:
    """The power with which a primitive of √radicand·form grows at infinity. The form is not zero."""
    field = form[0].field
    degrees = (
        degree(field, c.numerator)
        - sum(p * degree(field, field.factors[i]) for i, p in c.denominator.items())
        for c in form
        if c
    )
    return max(degrees) + 1 + Fraction(degree(field, product_of(field, radicand).numerator), 2)


def is_logarithmic(form: Form, radicand: Radicand) -> bool:
    """Whether √radicand·form has simple poles at most, infinity included, and these do not move with ε."""
    field = form[0].field
    for component in form:
        for index, power in component.denominator.items():
            factor = field.factors[index]
            if degree(field, factor) and (power > 1 or factor.degrees()[field.eps_index]):
                return False
    return not any(form) or growth(form, radicand) <= 0


def primitive(form: Form, radicand: Radicand) -> tuple[Algebraic, Form]:
    """The rational g and the logarithmic rest in √radicand·form = d(√radicand·g) + √radicand·rest.

    Hermite's reduction finds g on each line of a pencil. Without a root, g has no constant term.
    """
    field = form[0].field
    if is_logarithmic(form, radicand):
        return field.constant(0), form
    poles = dict.fromkeys(radicand, 0)
    for component in form:
        for index, power in component.denominator.items():
            poles[index] = max(poles.get(index, 0), power - 1)
    one, below = field.ring.constant(1), field.product(poles)
    half = Fraction(degree(field, product_of(field, radicand).numerator), 2)
    # On a line g = N/below, and the rest is R/Π poles. These are the numbers of terms in N and R.
    upper = floor(max(growth(form, radicand), Fraction()) + degree(field, below) - half) + 1
    lower = max(0, floor(degree(field, product_of(field, poles).numerator) - half))
    if upper <= 0 or comb(upper + len(form) - 2, upper - 1) * (upper + lower) ** 2 > MOST_WORK:
        raise GiveUp
    orders = {index: power for index, power in poles.items() if power}
    own, scale = twist(field, radicand), Algebraic(field, one, orders)
    slopes = [field.sum([scale.derivative(v), scale * t]) for v, t in zip(field.variables, own, strict=True)]
    functions = Functions([*form, *slopes, scale, Algebraic(field, one, dict.fromkeys(poles, 1))])
    exponents = exponents_within([upper - 1] * len(form), upper - 1)
    lifter, previous = Lifter(field.ring, exponents), None
    for prime in islice(primes(), MOST_PRIMES):
        pencil = Pencil(len(form), upper - 1, upper + lower + 2, prime)
        image = _numerator(pencil, functions, upper, lower, first=0 if radicand else 1)
        if not radicand:
            # A multiple of the denominator is a constant. Take the one that leaves rational coefficients.
            constant = image.context().from_dict({m[: len(form)]: int(c) for m, c in below.terms()})
            image -= constant * (
                int(image[constant.monomial(0)]) * pow(int(constant.leading_coefficient()), -1, prime)
            )
        lifter.add(coefficients_of(image, exponents), prime)
        if (numerator := lifter.polynomial(MARGIN)) is not None:
            g = Algebraic(field, numerator, orders).cancelled()
            g = g if radicand else g - _constant_term(numerator, below)
            rest = [
                field.sum([c, -g.derivative(v), -g * t])
                for c, v, t in zip(form, field.variables, own, strict=True)
            ]
            if is_logarithmic(rest, radicand):
                return g, rest
            if numerator == previous:
                break
            previous = numerator
    raise GiveUp


def coefficients_of(polynomial: nmod_mpoly, exponents: Residues) -> Residues:
    return np.array([int(polynomial[tuple(monomial)]) for monomial in exponents.tolist()])


def _numerator(pencil: Pencil, functions: Functions, upper: int, lower: int, first: int) -> nmod_mpoly:
    """Solve form = (N·scale)' + twist·N·scale + R·simple at the nodes, for N from its power ``first`` on."""
    values, prime, axes = pencil.values(functions), pencil.prime, len(pencil.anchor)
    form, slope = pencil.along(values[:axes])[..., None], pencil.along(values[axes:-2])[..., None]
    scale, simple = values[-2:, ..., None]
    powers, slopes = pencil.powers(max(upper, lower))
    exact = (times(slopes, scale, prime) + times(powers, slope, prime))[..., first:upper] % prime
    reduced, pivots = row_reduced(
        np.concatenate([exact, times(powers[:, :lower], simple, prime), form], 2), prime
    )
    unknowns = upper - first + lower
    if (pivots[:, unknowns] >= 0).any() or (pivots[:, :unknowns] < 0).any():
        raise GiveUp
    polynomial = pencil.polynomial(np.pad(reduced[:, : upper - first, -1], ((0, 0), (first, 0))))
    if polynomial is None:
        raise GiveUp
    return polynomial


def _constant_term(numerator: fmpq_mpoly, denominator: fmpq_mpoly) -> fmpq:
    """The constant term of a ratio at large t on the curve x_i = t^(w_i). It is linear in the ratio."""
    weights = [31 + axis**3 + axis for axis in range(numerator.context().nvars())]
    above, below = dict[int, fmpq](), dict[int, fmpq]()
    for polynomial, terms in (numerator, above), (denominator, below):
        for monomial, coefficient in polynomial.terms():
            power = sum(w * int(e) for w, e in zip(weights, monomial, strict=True))
            terms[power] = terms.get(power, 0) + coefficient
    upper, lower = (fmpq_poly([t.get(k, 0) for k in range(max(t, default=0) + 1)]) for t in (above, below))
    if not lower:
        raise GiveUp
    return (upper // lower)[0]
