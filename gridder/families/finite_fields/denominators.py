"""The exact factors in the denominators of rational functions of several variables.

On a line, factors that divide the same functions equally often cannot be told apart, and form a group.
Its powers in a few functions, the witnesses, identify a group on any other line. Scaled to be 1 at their
common origin, a few lines fix it as a polynomial, which is factorised exactly.
"""

import random
from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import reduce
from itertools import chain, islice
from math import prod

import numpy as np
from flint import fmpq_mpoly, nmod_poly

from gridder.algebra.functions import Field
from gridder.errors import GridderError
from gridder.families.finite_fields.dense import from_lines
from gridder.families.finite_fields.interpolation import Lattice, exponents_within
from gridder.families.finite_fields.lifting import MAX_PRIMES, SAFE_MARGIN, Lifter
from gridder.families.finite_fields.modular import Residues, primes, times
from gridder.families.finite_fields.sampler import BlackBox, only
from gridder.families.finite_fields.slices import BELOW, Line, LineScan, Ratios, multiplicity, ratios_on

Signature = tuple[int, ...]
"""The power of a factor in the denominator of each of some functions."""


def denominator_factors(field: Field, probe: LineScan) -> list[int]:
    """The irreducible factors of all denominators, by their indices in the field.

    Those that the field knows already are only recognised, on one line.
    """
    unknown, known = _common_denominator(probe.ratios[-1]), dict[int, nmod_poly]()
    for index, factor in enumerate(field.factors):
        on_line = restricted(factor, probe.anchor, probe.directions[-1], probe.prime)
        if on_line.degree() > 0:
            power, unknown = multiplicity(unknown, on_line)
            known |= {index: on_line} if power else {}
    if unknown.degree() == 0:
        return list(known)
    new = [factor for factor, _ in unknown.factor()[1]]
    powers = probe.ratios[-1].multiplicities(BELOW, [*new, *known.values()])
    witnesses = _witnesses(probe.ratios[-1], powers[:, : len(new)])
    signatures = list(map(tuple, powers[witnesses].T.tolist()))
    degrees, twins = Counter[Signature](), defaultdict(list)
    for factor, signature in zip(new, signatures, strict=False):
        degrees[signature] += factor.degree()
    for index, signature in zip(known, signatures[len(new) :], strict=True):
        twins[signature].append(field.factors[index])
    axes = [
        _Denominators((probe.anchor, direction), ratios.only(witnesses))
        for direction, ratios in zip(probe.directions[:-2], probe.ratios, strict=False)
    ]
    groups = [_Group(signature, degree, twins[signature], axes) for signature, degree in degrees.items()]
    exact = _polynomials(field, groups, only(probe.sample, witnesses))
    return sorted({*known, *(index for polynomial in exact for index in field.factorise(polynomial)[1])})


class _Denominators:
    """The denominators of the witnesses on one line."""

    def __init__(self, line: Line, ratios: Ratios) -> None:
        self._line, self._prime, self._whole = line, ratios.prime, ratios.polynomials(BELOW)
        self._parts: dict[int, dict[int, nmod_poly]] = {}

    def group(self, signature: Signature, twins: Sequence[fmpq_mpoly], degree: int = 0) -> nmod_poly:
        """The product of the factors that have a signature, without its known ``twins``, and 1 at t = 0.

        The search ends early at the ``degree``, if that is known.
        """
        one = nmod_poly([1], self._prime)
        known = prod((restricted(twin, *self._line, self._prime) for twin in twins), start=one)
        first, *others = sorted(range(len(signature)), key=lambda witness: not signature[witness])
        group = self._with_power(first).get(signature[first], one) // known
        for witness in others:
            if group.degree() == degree:
                break
            if signature[witness]:
                group = group.gcd(self._with_power(witness).get(signature[witness], one))
            else:
                group //= group.gcd(self._whole[witness])
        return group * group[0] ** -1

    def _with_power(self, witness: int) -> dict[int, nmod_poly]:
        """The product of the factors that have each power in one denominator."""
        if witness not in self._parts:
            self._parts[witness] = {
                power: part for part, power in self._whole[witness].factor_squarefree()[1]
            }
        return self._parts[witness]


class _Group:
    """A product of new factors that share a signature, and the directions of the lines that fix it."""

    def __init__(
        self, signature: Signature, degree: int, twins: Sequence[fmpq_mpoly], axes: Sequence[_Denominators]
    ) -> None:
        self._signature, self._degree, self._twins = signature, degree, twins
        bounds = [axis.group(signature, twins).degree() for axis in axes]
        self._axis = int(np.argmax(bounds))
        self.monomials = exponents_within(bounds, degree)
        self.lattice = Lattice(self.monomials[self.monomials[:, self._axis] == 0])

    def image(self, lines: Sequence[_Denominators], anchor: Sequence[int], prime: int) -> Residues:
        """The coefficients of its monomials, the leading one being 1, from the lines of its lattice."""
        groups = (line.group(self._signature, self._twins, self._degree) for line in lines)
        restrictions = np.array([[int(group[k]) for k in range(self._degree + 1)] for group in groups])
        fixed = self._axis, int(self.lattice.points[0, self._axis])
        if (polynomial := from_lines(self.lattice, restrictions, anchor, fixed, prime)) is None:
            raise GridderError(f"a denominator has other factors modulo {prime} than under the first prime")
        terms = polynomial.to_dict()
        coefficients = np.array([int(terms.get(tuple(m), 0)) for m in self.monomials.tolist()])
        return times(coefficients, pow(int(polynomial.leading_coefficient()), -1, prime), prime)


def _polynomials(field: Field, groups: Sequence[_Group], witnesses: BlackBox) -> list[fmpq_mpoly]:
    """The exact polynomials of the groups. Those that are found take no lines under further primes."""
    generator, found = random.Random(3), []
    lifters = {group: Lifter(field.ring, group.monomials) for group in groups}
    for prime in islice(primes(), MAX_PRIMES):
        anchor = [generator.randrange(1, prime) for _ in range(field.eps_index + 1)]
        directions = {group: list(map(tuple, group.lattice.points.tolist())) for group in lifters}
        lines = [(anchor, direction) for direction in dict.fromkeys(chain(*directions.values()))]
        sampled = zip(lines, ratios_on(witnesses, lines, prime), strict=True)
        along = {line[1]: _Denominators(line, ratios) for line, ratios in sampled}
        for group, own in directions.items():
            lifters[group].add(group.image([along[direction] for direction in own], anchor, prime), prime)
            if (polynomial := lifters[group].polynomial(SAFE_MARGIN**2)) is not None:
                found.append(polynomial)
                del lifters[group]
        if not lifters:
            return found
    raise GridderError(f"the denominators need more than {MAX_PRIMES} primes")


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
