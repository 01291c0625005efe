"""Polynomials with rational coefficients, from their images modulo more and more primes."""

from functools import lru_cache
from math import prod
from typing import Any

import numpy as np
from flint import fmpq_mpoly, fmpq_mpoly_ctx

from gridder.families.finite_fields.modular import Doubles, Residues, minus_product, scale, subtract_multiple
from gridder.jit import kernel

Lifted = tuple[list[int], int]
"""The numerators of some fractions, and their common denominator."""

MAX_PRIMES = 400
SAFE_MARGIN = 2**20
"""A fraction is believed if numerator times denominator stays this far below the modulus."""

_LIMB = 25
"""The bits of a limb: a residue is two limbs, and a product of limbs fits into a word."""


class Lifter:
    """One polynomial with known monomials, whose coefficients are being lifted to rational numbers."""

    def __init__(self, ring: fmpq_mpoly_ctx, exponents: Residues) -> None:
        self._ring, self.exponents = ring, exponents
        self._primes: list[int] = []
        self._images: list[Residues] = []

    def add(self, coefficients: Residues, prime: int) -> None:
        self._primes.append(prime)
        self._images.append(coefficients)

    def polynomial(self, margin: int) -> fmpq_mpoly | None:
        """The polynomial, or None unless the primes so far suffice for all coefficients."""
        lifted = over_one_denominator(
            combined(np.array(self._images), self._primes), prod(self._primes), margin
        )
        return lifted and polynomial_of(self._ring, self.exponents, lifted)


def over_one_denominator(values: list[int], modulus: int, margin: int) -> Lifted | None:
    """The fractions that have these residues, or None unless the modulus suffices for all."""
    # The sum is about as long as the longest coefficient, and fails sooner than they would.
    if (fraction := fraction_of(sum(values) % modulus, modulus, margin)) is None:
        return None
    # Coefficients share their denominator, so most are integers once it is known.
    common, small = fraction[1], modulus // margin
    numerators: list[int] = []
    for value in values:
        numerator = (value * common + small) % modulus - small
        if numerator > small:
            if (fraction := fraction_of(numerator, modulus, margin)) is None:
                return None
            numerator, further = fraction
            common, numerators = common * further, [each * further for each in numerators]
        numerators.append(numerator)
    return numerators, common


def polynomial_of(ring: fmpq_mpoly_ctx, exponents: Residues, lifted: Lifted) -> fmpq_mpoly:
    """The polynomial with these terms. The ``exponents`` are those of the ring's first generators."""
    columns = exponents.T.tolist()
    columns += [[0] * len(exponents)] * (ring.nvars() - len(columns))
    return ring.from_dict(dict(zip(zip(*columns, strict=True), lifted[0], strict=True))) / lifted[1]


def combined(images: Residues, primes: list[int]) -> list[int]:
    """The Chinese remainders of the columns."""
    if len(primes) == 1:
        return list(images[0].tolist())
    digits, limbs = np.array(images, float, order="C"), np.empty(2 * len(primes), np.int64)
    text = np.zeros((images.shape[1], len(limbs) * _LIMB // 8 + 1), np.uint8)
    _garner(digits, np.array(primes), _inverses(tuple(primes)))
    _spell_out(text, digits, np.array(primes), limbs)
    data, size = text.tobytes(), text.shape[1]
    return [int.from_bytes(data[first : first + size], "little") for first in range(0, len(data), size)]


@lru_cache(maxsize=4)
def _inverses(primes: tuple[int, ...]) -> Doubles:
    return np.array([float(pow(prod(primes[:k]), -1, prime)) for k, prime in enumerate(primes)])


@kernel
def _garner(digits: Doubles, primes: Residues, inverses: Doubles) -> None:
    """Turn the residues in each column into the digits d of their number d₀ + p₀(d₁ + p₁(d₂ + ...))."""
    for k in range(len(primes)):
        prime, weight = float(primes[k]), 1.0
        for j in range(k):
            subtract_multiple(digits[k], weight, digits[j], prime)
            weight = minus_product(0.0, float(primes[k] - primes[j]), weight, prime, 1 / prime)
        scale(digits[k], inverses[k], prime)
        for column in range(digits.shape[1]):
            digits[k, column] += prime * (digits[k, column] < 0)


@kernel
def _spell_out(text: Any, digits: Doubles, primes: Residues, limbs: Residues) -> None:
    """Write the number of each column of ``_garner``'s digits as a row of bytes, the lowest first."""
    count, mask = len(limbs), (1 << _LIMB) - 1
    for column in range(len(text)):
        limbs[:] = 0
        for k in range(len(primes) - 1, -1, -1):
            carry, low, high = np.int64(digits[k, column]), primes[k] & mask, primes[k] >> _LIMB
            for i in range(count - 2 * k):
                total = carry + limbs[i] * low
                carry = (total >> _LIMB) + limbs[i] * high
                limbs[i] = total & mask
        waiting = bits = place = 0
        for limb in limbs:
            waiting, bits = waiting | int(limb) << bits, bits + _LIMB
            while bits >= 8:
                text[column, place] = waiting & 255
                waiting, bits, place = waiting >> 8, bits - 8, place + 1
        text[column, place] = waiting


def fraction_of(value: int, modulus: int, margin: int = SAFE_MARGIN) -> tuple[int, int] | None:
    """The fraction that has a residue, by Euclid's algorithm until a quotient is too large to be chance."""
    if not value:
        return 0, 1
    previous, numerator, before, denominator = modulus, value, 0, 1
    while numerator:
        quotient = previous // numerator
        if quotient > margin:
            return (numerator, denominator) if denominator > 0 else (-numerator, -denominator)
        previous, numerator = numerator, previous - quotient * numerator
        before, denominator = denominator, before - quotient * denominator
    return None
