"""A pool of long numbers for compiled code, and their way from and to flint."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from flint import acb, arb, ctx, fmpq_poly

from gridder.solver.recurrence.kernel import fill
from gridder.solver.recurrence.layout import (
    DIGIT_BITS,
    EXPONENT,
    FIRST_DIGIT,
    LENGTH,
    NOTHING,
    ONE,
    RESERVED,
    SIZE,
)

_BYTES = DIGIT_BITS // 8


class Terms(NamedTuple):
    """A polynomial or truncated series Σ_k pool[first + k]·x^(start + k), with k < count."""

    first: int
    start: int
    count: int  # type: ignore[assignment]


class Doubles(NamedTuple):
    """The complex numbers mantissas·2^exponents, of any size."""

    mantissas: np.ndarray
    exponents: np.ndarray


class Pool:
    """An array of complex numbers that have ``bits``. Flint's working precision must be no lower."""

    def __init__(self, bits: int) -> None:
        self.bits, self.digits = bits, -(-bits // DIGIT_BITS) + 1
        self.rows = np.zeros((1024, FIRST_DIGIT + 2 * self.digits), np.int64)
        self.used = 0
        self.zeros(RESERVED)
        self.rows[ONE, [SIZE, LENGTH, FIRST_DIGIT]] = 1

    def zeros(self, count: int) -> int:
        """Add rows that are zero, and return the index of the first."""
        first, self.used = self.used, self.used + count
        if self.used > len(self.rows):
            rows = np.empty((2 * self.used, self.rows.shape[1]), np.int64)
            rows[:first], self.rows = self.rows[:first], rows
        self.rows[first : self.used, SIZE] = NOTHING
        return first

    def store(self, numbers: Sequence[acb]) -> int:
        """Add rows that hold the midpoints of some balls, and return the index of the first."""
        self.write(first := self.zeros(len(numbers)), numbers)
        return first

    def write(self, first: int, numbers: Sequence[acb]) -> None:
        parts, exponents = [], []
        for number in numbers:
            if number.is_zero():
                parts += [0, 0]
                exponents.append(0)
                continue
            pairs = [tuple(map(int, part.mid().man_exp())) for part in (number.real, number.imag)]
            size = max((mantissa.bit_length() + power for mantissa, power in pairs if mantissa), default=0)
            exponents.append(size // DIGIT_BITS - self.digits)
            for mantissa, power in pairs:
                shift = power - DIGIT_BITS * exponents[-1]
                parts.append(mantissa << shift if shift >= 0 else mantissa >> -shift)
        self._fill(first, parts, exponents, [-1] * len(numbers))

    def write_doubles(self, first: int, numbers: Doubles) -> None:
        parts = numbers.mantissas.view(float).reshape(-1, 2)
        sizes = np.frexp(np.abs(parts).max(axis=1))[1] + numbers.exponents
        lowest = sizes // DIGIT_BITS - 1
        scaled = np.ldexp(parts, (numbers.exponents - DIGIT_BITS * (lowest + 1))[:, None].astype(np.int32))
        high = np.trunc(scaled)
        digits = np.stack([np.ldexp(scaled - high, DIGIT_BITS), high], axis=1).astype(np.int64)
        fill(self.rows, first, digits, lowest, np.full(len(parts), -1), self.bits)

    def read_doubles(self, indices: np.ndarray) -> Doubles:
        rows = self.rows[indices, : FIRST_DIGIT + 4]
        rows[rows[:, SIZE] == NOTHING] = 0
        high, low = rows[:, FIRST_DIGIT:].astype(float).view(complex).T
        return Doubles(high + low / 2.0**DIGIT_BITS, DIGIT_BITS * rows[:, EXPONENT])

    def polynomials(self, polynomials: Iterable[fmpq_poly], start: int = 0) -> list[Terms]:
        """Store each polynomial times x^start, without its leading zeros."""
        if not (polynomials := list(polynomials)):
            return []
        inverses = self.store([acb(1 / arb(polynomial.denom())) for polynomial in polynomials])
        parts: list[int] = []
        terms, factors = [], []
        for index, polynomial in enumerate(polynomials):
            above = list(map(int, polynomial.numer().coeffs()))
            skipped = next((power for power, c in enumerate(above) if c), 0)
            terms.append(Terms(self.used + len(parts), start + skipped, len(above) - skipped))
            parts += above[skipped:]
            factors += [inverses + index] * terms[-1].count
        self._fill(self.zeros(len(parts)), parts, [0] * len(parts), factors)
        return terms

    def read(self, indices: Iterable[int]) -> list[acb]:
        numbers = []
        with ctx.workprec(DIGIT_BITS * (self.digits + 1)):
            for exponent, size, _, *digits in self.rows[list(indices)].tolist():
                re = im = 0
                for k in range(0, len(digits) * (size != NOTHING), 2):
                    re, im = (re << DIGIT_BITS) + digits[k], (im << DIGIT_BITS) + digits[k + 1]
                power = DIGIT_BITS * (exponent - self.digits + 1) if re or im else 0
                numbers.append(acb(arb((re, power)), arb((im, power))))
        return numbers

    def size(self, series: Terms, distance: float) -> float:
        """The binary logarithm of the largest term where log2|x| is ``distance``."""
        powers = np.arange(series.start, series.start + series.count)
        sizes = self.rows[series.first : series.first + series.count, SIZE] + distance * powers
        return float(sizes.max(initial=NOTHING))

    def _fill(
        self, first: int, parts: Sequence[int], exponents: Sequence[int], factors: Sequence[int]
    ) -> None:
        """Set each row to one or two integers, times a power of 2⁵⁶ and another row unless that is -1."""
        if not parts:
            return
        length = -(-max(map(int.bit_length, parts)) // DIGIT_BITS) or 1
        data = b"".join([abs(part).to_bytes(_BYTES * length, "little") for part in parts])
        padded = np.zeros((len(parts), length, 8), np.uint8)
        padded[..., :_BYTES] = np.frombuffer(data, np.uint8).reshape(len(parts), length, _BYTES)
        signed = padded.view("<i8")[..., 0] * np.array([-1 if part < 0 else 1 for part in parts])[:, None]
        digits = np.zeros((len(exponents), length, 2), np.int64)
        digits[..., : len(parts) // len(exponents)] = signed.reshape(len(exponents), -1, length).swapaxes(
            1, 2
        )
        fill(self.rows, first, digits, np.array(exponents), np.array(factors), self.bits)


def table(products: Iterable[tuple[Terms, Terms]]) -> np.ndarray:
    """Products of two series, as compiled code takes them."""
    return np.array([(*a, *b) for a, b in products if a.count and b.count], np.int64).reshape(-1, 6)
