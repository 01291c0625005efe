"""The exact factors in the denominators of rational functions of several variables.

On a line, factors that divide the same functions equally often cannot be told apart, and form a group.
These powers identify a group on every other line through the anchor, where it is scaled to be 1.
A few lines then fix it as a polynomial, which is factorised exactly.
"""

import random
from collections import defaultdict
from collections.abc import Sequence
from functools import reduce
from itertools import islice

import numpy as np
from flint import fmpq_mpoly, nmod_mat, nmod_mpoly_ctx, nmod_poly

from gridder.algebra.functions import Field
from gridder.errors import GridderError
from gridder.families.finite_fields.interpolation import exponents_within
from gridder.families.finite_fields.lifting import MAX_PRIMES, SAFE_MARGIN, Lifter
from gridder.families.finite_fields.modular import Residues, primes
from gridder.families.finite_fields.sampler import only
from gridder.families.finite_fields.slices import BELOW, Line, LineScan, Ratios, multiplicity, ratios_on

Signature = tuple[int, ...]
"""The power of a factor in the denominator of each of some functions."""


def denominator_factors(field: Field, probe: LineScan) -> list[int]:
    """The irreducible factors of all denominators, by their indices in the field.

    Those that the field knows already are only recognised, on one line.
    """
    common = _common_denominator(probe.ratios[-1])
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
    def factors_on(line: Line, ratios: Ratios) -> tuple[list[nmod_poly], Residues]:
        """The factors on a line that are not known, and their powers [function, factor]."""
        common = _common_denominator(ratios)
        for factor in known:
            if (on_line := restricted(factor, *line, ratios.prime)).degree() > 0:
                common = multiplicity(common, on_line)[1]
        factors = [factor * factor[0] ** -1 for factor, _ in common.factor()[1]]
        return factors, ratios.multiplicities(BELOW, factors)

    def groups_on(line: Line, ratios: Ratios) -> dict[Signature, nmod_poly]:
        factors, powers = factors_on(line, ratios)
        groups: dict[Signature, nmod_poly] = defaultdict(lambda: 1)
        for factor, signature in zip(factors, powers.T.tolist(), strict=True):
            groups[tuple(signature)] *= factor
        return dict(groups)

    scanned = [(probe.anchor, direction) for direction in probe.directions]
    witnesses = _witnesses(probe.ratios[-1], factors_on(scanned[-1], probe.ratios[-1])[1])
    *axes, _, slanted = (
        groups_on(line, ratios.only(witnesses)) for line, ratios in zip(scanned, probe.ratios, strict=True)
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
        groups = list(map(groups_on, lines, ratios_on(sample, lines, prime)))
        for lifter, (signature, group) in zip(lifters, layers.items(), strict=True):
            image = _image(group, anchor, directions, [each[signature] for each in groups], prime)
            lifter.add(np.array([image.get(m, 0) for layer in group for m in layer]), prime)
        polynomials = [p for lifter in lifters if (p := lifter.polynomial(SAFE_MARGIN**2)) is not None]
        if len(polynomials) == len(lifters):
            return {index for polynomial in polynomials for index in field.factorise(polynomial)[1]}
    raise GridderError(f"the denominators of the equations need more than {MAX_PRIMES} primes")


def _common_denominator(ratios: Ratios) -> nmod_poly:
    # On a random line the slopes at t = 0 tell different denominators apart.
    _, distinct = np.unique(ratios.coefficient(BELOW, 1), return_index=True)
    return lcm(ratios.only(distinct).polynomials(BELOW))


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


def _witnesses(ratios: Ratios, powers: Residues) -> list[int]:
    """Functions of low degree whose powers [function, factor] tell all groups apart, and from a constant."""
    order = np.argsort(ratios.lengths.sum(axis=1), kind="stable")
    powers = np.insert(powers[order], 0, 0, axis=1).astype(np.int16)
    chosen: list[int] = []
    first_alike = np.zeros(powers.shape[1], np.int64)
    while (splits := (powers != powers[:, first_alike]).any(axis=1)).any():
        chosen.append(int(order[splits.argmax()]))
        classes = list(zip(first_alike.tolist(), powers[splits.argmax()].tolist(), strict=True))
        first_alike = np.array([classes.index(each) for each in classes])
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
