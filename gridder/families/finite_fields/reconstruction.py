"""Exact rational functions from samples modulo primes: known factors times an interpolated polynomial."""

import random
from collections import deque
from collections.abc import Container, Iterator
from functools import partial
from itertools import chain, islice, pairwise
from math import prod
from typing import NamedTuple

import numpy as np

from gridder.algebra.functions import Algebraic, Field
from gridder.errors import GridderError
from gridder.families.finite_fields.interpolation import first_point
from gridder.families.finite_fields.lifting import (
    MAX_PRIMES,
    Lifted,
    combined,
    fraction_of,
    over_one_denominator,
    polynomial_of,
)
from gridder.families.finite_fields.modular import (
    Doubles,
    Residues,
    as_residues,
    monomials_at,
    powers_of,
    prime_below,
    primes,
    sum_by_index,
    times,
)
from gridder.families.finite_fields.numerators import Block, Sampling, find_monomials
from gridder.families.finite_fields.sampler import BlackBox, only, spread
from gridder.families.finite_fields.shapes import Shapes
from gridder.families.finite_fields.slices import LineScan
from gridder.progress import stage

_FRESH_PRIME = prime_below(2**49)
"""The prime of the confirmation, which enters no result."""

_MARGIN = 2**14
"""The margin of rational reconstruction is small here, since the results are confirmed."""

_STILL_NEEDED = 2 / 3
"""The part of the sampled functions that is still wanted when the others are dropped from the recording."""

_TERMS_IN_TASK = 2**16
_SECONDS_FOR_TERM = 1e-7
"""The rough time that lifting takes for one term and one prime."""


def reconstruct_all(field: Field, sample: BlackBox) -> list[Algebraic]:
    """The functions of a black box, any of which may be zero. Those that are equal are one object."""
    prime, variables = next(primes()), field.eps_index + 1
    values = np.vstack([sample(_random_point(variables, p), p) for p in (prime, _FRESH_PRIME)])
    first: dict[tuple[int, int], int] = {(0, 0): -1}
    places = [first.setdefault(pair, index) for index, pair in enumerate(zip(*values.tolist(), strict=True))]
    functions = {-1: field.constant(0)}
    if distinct := list(first.values())[1:]:
        found = _lifted(
            Shapes(field, LineScan(only(sample, distinct), variables, prime)), values[1:, distinct]
        )
        functions.update(zip(distinct, found, strict=True))
    return [functions[place] for place in places]


def reconstruct(field: Field, probe: LineScan) -> list[Algebraic]:
    """The functions, none of which is zero. They are confirmed at a fresh point under a further prime."""
    return _lifted(Shapes(field, probe), probe.sample(_random_point(len(probe.anchor)), _FRESH_PRIME))


def _lifted(shapes: Shapes, fresh: Residues) -> list[Algebraic]:
    """Add primes until each function has its ``fresh`` value. Those that are found drop out now and then."""
    field = shapes.field
    factors = shapes.factors.at(_random_point(field.eps_index + 1), _FRESH_PRIME)
    (expected,) = as_residues(shapes.cleared(fresh, factors, slice(None), _FRESH_PRIME), _FRESH_PRIME)
    found: dict[int, Algebraic] = {}
    images = [_Images(shapes, block) for block in find_monomials(shapes)]
    sampling, used = Sampling(shapes, [each.block for each in images]), list[int]()
    further = (prime for prime in primes() if prime != shapes.prime)
    with stage(f"{len(expected)} functions") as status:
        for prime in islice(chain([shapes.prime], further), MAX_PRIMES):
            used.append(prime)
            for position, coefficients in sampling.coefficients(prime):
                images[position].add(coefficients, prime)
            tasks = [task for each in images for task in each.ready(used, expected, found)]
            seconds = sum(task.images.size for task in tasks) * _SECONDS_FOR_TERM
            for task, results in spread(partial(_confirmed, used), tasks, seconds):
                for function, (first, end), lifted in zip(
                    task.functions, pairwise(task.starts), results, strict=True
                ):
                    if lifted:
                        polynomial = polynomial_of(field.ring, task.exponents[first:end], lifted)
                        found[function] = shapes.function(function, polynomial)
            if len(found) == len(expected):
                return [found[function] for function in range(len(found))]
            status.text = f"{len(found)} of {len(expected)} functions found with {len(used)} primes"
            sampled = sum(len(each.block.functions) for each in images)
            if len(used) == 1 or len(expected) - len(found) <= _STILL_NEEDED * sampled:
                images = [each for each in images if each.drop(found)]
                sampling = Sampling(shapes, [each.block for each in images])
    raise GridderError(f"the functions were not confirmed at a fresh point, even with {MAX_PRIMES} primes")


def _random_point(variables: int, prime: int = _FRESH_PRIME) -> Residues:
    generator = random.Random(prime)
    return np.array([[generator.randrange(1, prime) for _ in range(variables)]])


class _Lifting(NamedTuple):
    """Some polynomials to lift, for a worker. The terms of each begin at one of the ``starts``."""

    functions: list[int]
    starts: list[int]
    exponents: Residues
    images: Residues
    """The coefficients [prime, term]."""
    expected: Residues
    """The values at the fresh point."""


class _Images:
    """The coefficients of a block's polynomials modulo the primes so far, with the zeros left out."""

    def __init__(self, shapes: Shapes, block: Block) -> None:
        self._scaling, self.block = shapes.scaling, block
        self._images: list[Residues] = []
        self._sums: list[Residues] = []
        self._untried = deque(reversed(range(len(block.functions))))

    def add(self, coefficients: Doubles, prime: int) -> None:
        """Take the coefficients [monomial, function]. Those under the first prime tell the terms."""
        if not self._images:
            self._columns, self._rows = np.nonzero(coefficients.T)
        image = as_residues(coefficients[self._rows, self._columns], prime)
        if self._scaling:
            fixed = int(first_point(len(self._scaling.weights))[self._scaling.variable])
            powers = self._exponents(slice(None))[:, self._scaling.variable]
            image = times(image, powers_of(pow(fixed, -1, prime), powers, prime), prime)
        self._images.append(image)
        self._sums.append(sum_by_index(self._columns, image, len(self.block.functions), prime))

    def ready(self, used: list[int], expected: Residues, found: Container[int]) -> Iterator[_Lifting]:
        """The polynomials that are not found yet, and for whose sum of coefficients the primes suffice."""
        functions, modulus = self.block.functions.tolist(), prod(used)
        self._untried = deque(column for column in self._untried if functions[column] not in found)
        sums, chosen, failures = combined(np.array(self._sums), used), list[int](), 0
        # A failure takes long, and functions of like degrees need about as many primes.
        while failures <= len(chosen) and failures + len(chosen) < len(self._untried):
            if fraction_of(sums[self._untried[0]], modulus, _MARGIN):
                chosen.append(self._untried[0])
            else:
                failures += 1
            self._untried.rotate(-1)
        starts = np.searchsorted(self._columns, np.arange(len(functions) + 1))
        sizes = np.diff(starts)[chosen]
        for part in np.split(
            np.array(chosen, int), 1 + np.flatnonzero(np.diff(np.cumsum(sizes) // _TERMS_IN_TASK))
        ):
            if len(part):
                terms = np.concatenate(
                    [np.arange(starts[column], starts[column + 1]) for column in part.tolist()]
                )
                own = self.block.functions[part]
                yield _Lifting(
                    own.tolist(),
                    [0, *np.cumsum(np.diff(starts)[part]).tolist()],
                    self._exponents(terms).astype(np.int16),
                    np.array([image[terms] for image in self._images]),
                    expected[own],
                )

    def drop(self, found: Container[int]) -> bool:
        """Leave out the functions that are found, and the points that only they need. Tell if any stay."""
        left = np.array([function not in found for function in self.block.functions.tolist()])
        terms, column = left[self._columns], np.cumsum(left) - 1
        self.block, self._rows = self.block.narrowed(left, self._rows[terms])
        self._columns = column[self._columns[terms]]
        self._images, self._sums = [image[terms] for image in self._images], [s[left] for s in self._sums]
        self._untried = deque(int(column[old]) for old in self._untried if left[old])
        return bool(left.any())

    def _exponents(self, terms: Residues | slice) -> Residues:
        exponents = self.block.monomials(self._rows[terms])
        if scaling := self._scaling:
            functions = self.block.functions[self._columns[terms]]
            exponents[:, scaling.variable] = scaling.missing_powers(functions, exponents)
        return exponents


def _confirmed(used: list[int], task: _Lifting) -> list[Lifted | None]:
    """The coefficients of each polynomial, if the primes suffice and it is right at the fresh point."""
    values, modulus, prime = combined(task.images, used), prod(used), _FRESH_PRIME
    results = [over_one_denominator(values[a:b], modulus, _MARGIN) for a, b in pairwise(task.starts)]
    terms = np.zeros(len(values), np.int64)
    for lifted, (first, end) in zip(results, pairwise(task.starts), strict=True):
        if lifted:
            terms[first:end] = [numerator % prime for numerator in lifted[0]]
    terms = times(
        terms, monomials_at(_random_point(task.exponents.shape[1])[0], task.exponents, prime), prime
    )
    owners = np.repeat(np.arange(len(results)), np.diff(task.starts))
    totals = sum_by_index(owners, terms, len(results), prime).tolist()
    return [
        lifted if lifted and lifted[1] % prime and total == lifted[1] * expected % prime else None
        for lifted, total, expected in zip(results, totals, task.expected.tolist(), strict=True)
    ]
