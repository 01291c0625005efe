"""The exact factors in the denominators of rational functions of several variables.

On a line, factors that divide the same functions equally often cannot be told apart, and form a group.
These powers identify a group on every other line through the anchor, where it is scaled to be 1.
A few lines then fix it as a polynomial, which is factorised exactly.
"""

import random
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import reduce
from itertools import islice

import numpy as np
from flint import fmpq_mpoly, nmod_mat, nmod_mpoly_ctx, nmod_poly

from gridder.algebra.functions import Field
from gridder.errors import GridderError
from gridder.families.finite_fields.interpolation import exponents_within
from gridder.families.finite_fields.lifting import MAX_PRIMES, SAFE_MARGIN, Lifter
from gridder.families.finite_fields.modular import primes
from gridder.families.finite_fields.sampler import only
from gridder.families.finite_fields.slices import Line, LineScan, Ratio, multiplicity, on_lines

Signature = tuple[int, ...]
"""The power of a factor in the denominator of each of some functions."""


def denominator_factors(field: Field, probe: LineScan) -> list[int]:
    """The irreducible factors of all denominators, by their indices in the field.

    Those that the field knows already are only recognised, on one line.
    """
    common = lcm(distinct(below for _, below in probe.ratios[-1]))
    known = []
    for index, factor in enumerate(field.factors):
        on_line = restricted(factor, probe.anchor, probe.directions[-1], probe.prime)
        if on_line.degree() > 0:
            power, common = multiplicity(common, on_line)
            known += [index] * (power > 0)
    if common.degree() == 0:
        return known
    return sorted({*known, *_new_factors(field, probe, [field.factors[index] for index in known])})


def _new_factors(field: Field, probe: LineScan, known: Sequence[fmpq_mpoly]) -> set[int]:
    def groups_on(line: Line, ratios: Sequence[Ratio]) -> dict[Signature, nmod_poly]:
        prime = int(ratios[0][1].modulus())
        return _groups(ratios, [restricted(factor, *line, prime) for factor in known])

    scanned = [(probe.anchor, direction) for direction in probe.directions]
    witnesses = _witnesses(probe.ratios[-1], list(groups_on(scanned[-1], probe.ratios[-1])))
    *axes, _, slanted = (
        groups_on(line, [ratios[index] for index in witnesses])
        for line, ratios in zip(scanned, probe.ratios, strict=True)
    )
    layers = {}
    for signature, group in slanted.items():
        bounds = [axis[signature].degree() if signature in axis else 0 for axis in axes]
        within = exponents_within(bounds, group.degree()).tolist()
        layers[signature] = [[tuple(m) for m in within if sum(m) == j] for j in range(group.degree() + 1)]
    count = max(len(layer) for group in layers.values() for layer in group)
    monomials = [np.array([m for layer in group for m in layer]) for group in layers.values()]
    lifters = [Lifter(field.ring, exponents) for exponents in monomials]
    sample, generator = only(probe.sample, witnesses), random.Random(3)
    for prime in islice(primes(), MAX_PRIMES):
        anchor, *directions = ([generator.randrange(1, prime) for _ in axes] for _ in range(count + 1))
        lines = [(anchor, direction) for direction in directions]
        groups = list(map(groups_on, lines, on_lines(sample, lines, prime)))
        for lifter, (signature, group) in zip(lifters, layers.items(), strict=True):
            image = _image(group, anchor, directions, [each[signature] for each in groups], prime)
            lifter.add(np.array([image.get(m, 0) for layer in group for m in layer]), prime)
        polynomials = [p for lifter in lifters if (p := lifter.polynomial(SAFE_MARGIN**2)) is not None]
        if len(polynomials) == len(lifters):
            return {index for polynomial in polynomials for index in field.factorise(polynomial)[1]}
    raise GridderError(f"the denominators of the equations need more than {MAX_PRIMES} primes")


def distinct(polynomials: Iterable[nmod_poly]) -> list[nmod_poly]:
    """The polynomials without repeats. Their coefficients must be as good as random."""
    return list({int(polynomial(1)): polynomial for polynomial in polynomials}.values())


def lcm(polynomials: Sequence[nmod_poly]) -> nmod_poly:
    return reduce(lambda a, b: a * (b // a.gcd(b)), polynomials)


def restricted(
    polynomial: fmpq_mpoly, origin: Sequence[int], direction: Sequence[int], prime: int
) -> nmod_poly:
    """A polynomial with integer coefficients on a line."""
    line = [nmod_poly([start, step], prime) for start, step in zip(origin, direction, strict=True)]
    total = nmod_poly([], prime)
    for exponents, coefficient in polynomial.terms():
        term = nmod_poly([int(coefficient) % prime], prime)
        for coordinate, exponent in zip(line, exponents, strict=False):
            term *= coordinate ** int(exponent)
        total += term
    return total


def _groups(ratios: Sequence[Ratio], known: Sequence[nmod_poly]) -> dict[Signature, nmod_poly]:
    factors = [factor for factor in known if factor.degree() > 0]
    first_new = len(factors)
    powers: dict[int, dict[int, int]] = {}
    for denominator in distinct(below for _, below in ratios):
        own = powers[int(denominator(1))] = {}
        for index, factor in enumerate(factors):
            own[index], denominator = multiplicity(denominator, factor)
        for factor, power in denominator.factor()[1]:
            own[len(factors)] = power
            factors.append(factor * factor[0] ** -1)
    rows = [powers[int(below(1))] for _, below in ratios]
    groups: dict[Signature, nmod_poly] = defaultdict(lambda: 1)
    for index in range(first_new, len(factors)):
        groups[tuple(own.get(index, 0) for own in rows)] *= factors[index]
    return dict(groups)


def _witnesses(ratios: Sequence[Ratio], signatures: Sequence[Signature]) -> list[int]:
    """Functions of low degree that suffice to tell all groups apart, and from a constant."""
    signatures = [(0,) * len(ratios), *signatures]
    chosen: list[int] = []
    classes = [0] * len(signatures)
    for index in sorted(range(len(ratios)), key=lambda i: sum(part.degree() for part in ratios[i])):
        refined = [(own, signature[index]) for own, signature in zip(classes, signatures, strict=True)]
        if len(set(refined)) > len(set(classes)):
            chosen.append(index)
            classes = [refined.index(pair) for pair in refined]
    return chosen


def _image(
    layers: Sequence[Sequence[tuple[int, ...]]],
    anchor: Sequence[int],
    directions: Sequence[Sequence[int]],
    restrictions: Sequence[nmod_poly],
    prime: int,
) -> dict[tuple[int, ...], int]:
    """The monic polynomial with these restrictions. Its terms of degree j about the anchor give their t^j."""
    ring = nmod_mpoly_ctx.get(("x", len(anchor)), modulus=prime)
    terms: dict[tuple[int, ...], int] = {}
    for degree, layer in enumerate(layers):
        monomials = [ring.from_dict({exponents: 1}) for exponents in layer]
        matrix = nmod_mat(
            [[m(*direction) for m in monomials] for direction in directions[: len(layer)]], prime
        )
        known = nmod_mat([[restriction[degree]] for restriction in restrictions[: len(layer)]], prime)
        terms |= dict(zip(layer, map(int, matrix.solve(known).entries()), strict=True))
    polynomial = ring.from_dict(terms).compose(
        *(x - start for x, start in zip(ring.gens(), anchor, strict=True))
    )
    scale = pow(int(polynomial.leading_coefficient()), -1, prime)
    return {tuple(map(int, exponents)): int(value) * scale % prime for exponents, value in polynomial.terms()}
