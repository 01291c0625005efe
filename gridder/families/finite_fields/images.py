"""The images of a block's polynomials modulo the primes so far, their lifting, and its confirmation."""

import random
from collections import deque
from collections.abc import Container, Iterator
from itertools import pairwise
from math import prod
from typing import NamedTuple

import numpy as np

from gridder.families.finite_fields.interpolation import first_point
from gridder.families.finite_fields.lifting import Lifted, combined, fraction_of, over_one_denominator
from gridder.families.finite_fields.modular import (
    Doubles,
    Residues,
    as_residues,
    monomials_at,
    powers_of,
    prime_below,
    sum_by_index,
    times,
)
from gridder.families.finite_fields.numerators import Block
from gridder.families.finite_fields.shapes import Scaling

FRESH_PRIME = prime_below(2**49)
"""The prime of the confirmation, which enters no result."""

_MARGIN = 2**14
"""The margin of rational reconstruction is small here, since the results are confirmed."""

_TERMS_IN_TASK = 2**16


def random_point(variables: int, prime: int = FRESH_PRIME) -> Residues:
    """One point [1, variable] for each prime. The confirmation takes that of the fresh prime."""
    generator = random.Random(prime)
    return np.array([[generator.randrange(1, prime) for _ in range(variables)]])


class Lifting(NamedTuple):
    """Some polynomials to lift, for a worker."""

    functions: list[int]
    spans: list[tuple[int, int]]
    """The first term of each function, and the end of its terms."""
    exponents: Residues
    images: Residues
    """The coefficients [prime, term]."""
    expected: Residues
    """The values at the fresh point."""


class Images:
    """The coefficients of a block's polynomials modulo the primes so far, with the zeros left out."""

    def __init__(self, block: Block, scaling: Scaling | None) -> None:
        self._scaling, self.block = scaling, block
        self._images: list[Residues] = []
        self._sums: list[Residues] = []
        self._untried = deque(reversed(range(len(block.functions))))

    def add(self, coefficients: Doubles, prime: int) -> None:
        """Take the coefficients [monomial, function]. Those under the first prime tell the terms."""
        if not self._images:
            self._columns, self._rows = np.nonzero(coefficients.T)
        image = as_residues(coefficients[self._rows, self._columns], prime)
        if self._scaling:
            # The fixed variable has entered each coefficient with its value.
            fixed = int(first_point(len(self._scaling.weights))[self._scaling.variable])
            powers = self._exponents(slice(None))[:, self._scaling.variable]
            image = times(image, powers_of(pow(fixed, -1, prime), powers, prime), prime)
        self._images.append(image)
        self._sums.append(sum_by_index(self._columns, image, len(self.block.functions), prime))

    def ready(self, used: list[int], expected: Residues, found: Container[int]) -> Iterator[Lifting]:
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
        if not chosen:
            return
        starts = np.searchsorted(self._columns, np.arange(len(functions) + 1))
        sizes = np.diff(starts)
        for part in np.array_split(chosen, min(len(chosen), 1 + sizes[chosen].sum() // _TERMS_IN_TASK)):
            terms = np.concatenate([np.arange(starts[k], starts[k + 1]) for k in part.tolist()])
            own, images = self.block.functions[part], np.array([image[terms] for image in self._images])
            spans = list(pairwise([0, *np.cumsum(sizes[part]).tolist()]))
            yield Lifting(own.tolist(), spans, self._exponents(terms).astype(np.int16), images, expected[own])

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


def confirmed(used: list[int], task: Lifting) -> list[Lifted | None]:
    """The coefficients of each polynomial, if the primes suffice and it is right at the fresh point."""
    values, modulus, prime = combined(task.images, used), prod(used), FRESH_PRIME
    results = [over_one_denominator(values[a:b], modulus, _MARGIN) for a, b in task.spans]
    terms = np.zeros(len(values), np.int64)
    for lifted, (first, end) in zip(results, task.spans, strict=True):
        if lifted:
            terms[first:end] = [numerator % prime for numerator in lifted[0]]
    (point,) = random_point(task.exponents.shape[1])
    terms = times(terms, monomials_at(point, task.exponents, prime), prime)
    owners = np.repeat(np.arange(len(results)), [end - first for first, end in task.spans])
    totals = sum_by_index(owners, terms, len(results), prime).tolist()
    return [
        lifted if lifted and lifted[1] % prime and total == lifted[1] * expected % prime else None
        for lifted, total, expected in zip(results, totals, task.expected.tolist(), strict=True)
    ]
