"""Exact rational functions from samples modulo primes: known factors times an interpolated polynomial."""

import random
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, product

import numpy as np
from flint import fmpq, fmpq_mpoly, nmod_poly

from gridder.algebra.functions import Algebraic, Field
from gridder.errors import GridderError
from gridder.families.finite_fields.denominators import denominator_factors, restricted
from gridder.families.finite_fields.interpolation import Lattice, exponents_within
from gridder.families.finite_fields.lifting import MAX_PRIMES, Lifter
from gridder.families.finite_fields.modular import (
    Doubles,
    Polynomials,
    Residues,
    as_residues,
    multiply_by_powers,
    prime_below,
    primes,
    residue,
    times,
)
from gridder.families.finite_fields.sampler import only
from gridder.families.finite_fields.slices import BlackBox, LineScan, multiplicity

VALUES_AT_ONCE = 40_000_000
"""The most samples times functions that are held in memory, at eight bytes each."""

_BLOCK = 128
"""The number of functions of like degrees that are interpolated together, on the samples they need."""

_FRESH_POINTS = 2
_FRESH_PRIME = prime_below(2**49)
_MARGIN = 2**14
"""The margin of rational reconstruction is small here, since the results are confirmed."""

_FAILURES = 8
"""The number of functions that must need a further prime before the others wait for it untried."""


def reconstruct(field: Field, probe: LineScan) -> list[Algebraic]:
    """The functions, none of which is zero. They are confirmed at fresh points under a further prime."""
    shapes = _Shapes(field, probe)
    found: dict[int, Algebraic] = {}
    for functions in shapes.batches():
        found |= _lifted(shapes, functions)
    return [found[function] for function in range(len(found))]


def reconstruct_all(field: Field, sample: BlackBox) -> list[Algebraic]:
    """The functions of a black box, any of which may be zero."""
    generator, prime = random.Random(10), next(primes())
    point = [generator.randrange(prime) for _ in range(field.eps_index + 1)]
    (values,) = sample(np.array([point]), prime)
    functions, present = [field.constant(0)] * len(values), np.flatnonzero(values).tolist()
    if present:
        found = reconstruct(field, LineScan(only(sample, present), len(point), prime))
        for index, function in zip(present, found, strict=True):
            functions[index] = function
    return functions


class _Shapes:
    """Each function as powers of known factors times a polynomial, whose degrees are known."""

    def __init__(self, field: Field, probe: LineScan) -> None:
        self.field, self.sample, variables = field, probe.sample, len(probe.anchor)
        generators = [next(iter(field.factorise(x)[1])) for x in field.generators[:variables]]
        self._indices = list(dict.fromkeys([*denominator_factors(field, probe), *generators]))
        factors = [field.factors[index] for index in self._indices]
        self.factors = Polynomials.of(factors, variables)
        self.powers, self.degrees = _shapes(factors, probe)
        self.scaling = _Scaling.find(factors, self.powers, self.degrees, probe)
        if self.scaling:
            self.degrees[:, self.scaling.variable] = 0
        generator = random.Random(8)
        fresh = [[generator.randrange(2**31) for _ in range(variables)] for _ in range(_FRESH_POINTS)]
        self._fresh = [[*map(fmpq, point), *[fmpq()] * (len(field.names) - variables)] for point in fresh]
        self._expected = as_residues(
            self.cleared(
                probe.sample(np.array(fresh), _FRESH_PRIME), np.array(fresh), slice(None), _FRESH_PRIME
            ),
            _FRESH_PRIME,
        ).T.tolist()

    def batches(self) -> Iterator[list[int]]:
        """The functions from the smallest up, in parts whose samples fit into memory."""
        order = np.lexsort([self.degrees[:, -3], self.degrees[:, -1]]).tolist()
        while order:
            count = len(order)
            while count > 1 and count * len(self.lattice(order[:count]).points) > VALUES_AT_ONCE:
                count = count * 3 // 4
            yield order[:count]
            order = order[count:]

    def lattice(self, functions: Sequence[int]) -> Lattice:
        return Lattice(_monomials(self.degrees[list(functions)]))

    def cleared(
        self, values: Residues, points: Residues, functions: Sequence[int] | slice, prime: int
    ) -> Doubles:
        """The polynomials [point, function], from the values of the functions."""
        table = np.ascontiguousarray(values.T, float)
        multiply_by_powers(table, self.factors.at(points, prime), self.powers[functions], float(prime))
        return np.ascontiguousarray(table.T)

    def monomials(self, function: int, sampled: Residues) -> Residues:
        """The monomials of a function, with the powers of the variable that the samples hold fixed."""
        monomials = sampled.copy()
        if scaling := self.scaling:
            missing = scaling.degrees[function] - monomials @ scaling.weights
            monomials[:, scaling.variable] = (missing // scaling.weights[scaling.variable]).clip(0)
        return monomials

    def confirmed(self, function: int, polynomial: fmpq_mpoly | None) -> Algebraic | None:
        if polynomial is None:
            return None
        if [residue(polynomial(*point), _FRESH_PRIME) for point in self._fresh] != self._expected[function]:
            return None
        powers = list(zip(self._indices, self.powers[function].tolist(), strict=True))
        above = self.field.product({index: -power for index, power in powers if power < 0})
        return Algebraic(
            self.field, polynomial * above, {index: power for index, power in powers if power > 0}
        )


def _lifted(shapes: _Shapes, functions: list[int]) -> dict[int, Algebraic]:
    """Lift functions prime after prime. Those that are found are dropped from the work now and then."""
    found: dict[int, Algebraic] = {}
    lifters: dict[int, tuple[Lifter, Residues]] = {}
    waiting, images = deque(functions), _Images(shapes, functions)
    for prime in islice(primes(), MAX_PRIMES):
        if 2 * len(waiting) <= len(images.functions):
            images = _Images(shapes, [function for function in functions if function not in found])
        for function, lattice, keys, coefficients in images.modulo(prime):
            if function in found:
                continue
            if function not in lifters:
                present = np.flatnonzero(coefficients)
                lifters[function] = (
                    Lifter(shapes.field.ring, shapes.monomials(function, lattice.exponents[present])),
                    keys[present],
                )
            lifter, own = lifters[function]
            coefficients = coefficients[np.searchsorted(keys, own)]
            if scaling := shapes.scaling:
                powers, place = np.unique(lifter.exponents[:, scaling.variable], return_inverse=True)
                fixed = int(lattice.points[0, scaling.variable])
                coefficients = times(
                    coefficients, np.array([pow(fixed, -n, prime) for n in powers.tolist()])[place], prime
                )
            lifter.add(coefficients, prime)
        failed: list[int] = []
        while waiting and len(failed) < _FAILURES:
            function = waiting.popleft()
            if result := shapes.confirmed(function, lifters[function][0].polynomial(_MARGIN)):
                found[function] = result
                del lifters[function]
            else:
                failed.append(function)
        waiting += failed
        if not waiting:
            return found
    raise GridderError(f"the equations were not confirmed at fresh points, even with {MAX_PRIMES} primes")


class _Images:
    """The polynomials of some functions, modulo any prime."""

    def __init__(self, shapes: _Shapes, functions: list[int]) -> None:
        self.functions, self._shapes = functions, shapes
        self._sample = only(shapes.sample, functions)
        self._whole = shapes.lattice(functions)
        self._blocks = []
        sizes = shapes.degrees[:, :-2].max(axis=0) + 1
        everywhere = np.ravel_multi_index(tuple(self._whole.exponents.T), sizes)
        for first in range(0, len(functions), _BLOCK):
            lattice = (
                shapes.lattice(functions[first : first + _BLOCK]) if len(functions) > _BLOCK else self._whole
            )
            keys = np.ravel_multi_index(tuple(lattice.exponents.T), sizes)
            self._blocks.append(
                (slice(first, first + _BLOCK), lattice, keys, np.searchsorted(everywhere, keys))
            )

    def modulo(self, prime: int) -> Iterator[tuple[int, Lattice, Residues, Residues]]:
        """Each function, with its possible monomials, their ascending keys, and their coefficients."""
        values = self._sample(self._whole.points, prime)
        for block, lattice, keys, rows in self._blocks:
            table = self._shapes.cleared(values[rows, block], lattice.points, self.functions[block], prime)
            lattice.to_coefficients(table, prime)
            for function, coefficients in zip(
                self.functions[block], as_residues(table, prime).T, strict=True
            ):
                yield function, lattice, keys, coefficients


def _shapes(factors: Sequence[fmpq_mpoly], probe: LineScan) -> tuple[Residues, Residues]:
    """The powers [function, factor] that leave polynomials, and their degrees [function, direction]."""
    lines = [
        [restricted(f, probe.anchor, direction, probe.prime) for f in factors]
        for direction in probe.directions
    ]
    known: dict[int, list[int]] = {}

    def multiplicities(polynomial: nmod_poly) -> list[int]:
        if (key := int(polynomial(1))) not in known:
            known[key] = [multiplicity(polynomial, factor)[0] for factor in lines[-1]]
        return known[key]

    aboves, belows = ([multiplicities(ratio[side]) for ratio in probe.ratios[-1]] for side in (0, 1))
    powers = np.array(belows) - np.array(aboves)
    growth = np.array(
        [[above.degree() - below.degree() for above, below in ratios] for ratios in probe.ratios]
    )
    return powers, growth.T + powers @ np.array([[factor.degree() for factor in line] for line in lines]).T


def _monomials(degrees: Residues) -> Residues:
    distinct = np.unique(degrees, axis=0)
    largest = [row.tolist() for row in distinct if (distinct >= row).all(axis=1).sum() == 1]
    parts = [exponents_within(bounds, total, kinematic) for *bounds, kinematic, total in largest]
    return np.unique(np.concatenate(parts), axis=0)


@dataclass(frozen=True)
class _Scaling:
    """Polynomials that are homogeneous when the variables have these weights. One can then be held fixed."""

    weights: Residues
    degrees: Residues
    variable: int

    @staticmethod
    def find(
        factors: Sequence[fmpq_mpoly], powers: Residues, degrees: Residues, probe: LineScan
    ) -> "_Scaling | None":
        """Find the weights by Euler's relation: Σ weight·x·∂log f/∂x is a small integer."""
        prime, kinematic = probe.prime, range(len(probe.anchor) - 1)
        logarithmic = [
            [
                x * int(above[1] / above[0] - below[1])
                for x, (above, below) in zip(probe.anchor, own, strict=False)
            ]
            for own in zip(*probe.ratios[: len(kinematic)], strict=True)
        ]
        small = 2**12

        def degree(weights: Sequence[int], row: Sequence[int]) -> int:
            return (sum(w * term for w, term in zip(weights, row, strict=True)) + small) % prime - small

        for weights in islice(product((1, 2, 0), repeat=len(kinematic)), 3**10):
            if any(weights) and all(degree(weights, row) < small for row in logarithmic):
                own = [sum(w * int(e) for w, e in zip(weights, f.monomial(0), strict=False)) for f in factors]
                totals = np.array([degree(weights, row) for row in logarithmic]) + powers @ own
                variable = max(np.flatnonzero(weights), key=lambda axis: degrees[:, axis].max())
                return _Scaling(np.array([*weights, 0]), totals, int(variable))
        return None
