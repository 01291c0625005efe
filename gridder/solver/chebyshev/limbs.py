"""Numbers as sums of doubles, x = x_0 + x_1 + ... with |x_(k+1)| ≤ 2⁻⁵³ |x_k|, and their arrays."""

import math
from collections.abc import Iterable, Sequence

import numpy as np
from flint import acb, arb, ctx, fmpq

from gridder.algebra.exact import Exact, binary_exponent

LANES = 8
"""The numbers in one vector. Machines with shorter vectors split it, and give the same bits."""

PROBES = 4
"""Each unknown carries this many error probes beside its limbs: see ``contour.probes``."""

LIMB_COUNTS = range(2, 11)
"""The kernels are compiled for each of these counts on first use."""

LIMB_BITS = 50
"""The bits that a limb is good for. Long sums lose a few of its 53 bits."""

LIMB_DIGITS = LIMB_BITS * math.log10(2)

LEAST_BITS = -960
"""Below this power of two, a number has no room for a second limb."""

_ZERO = arb(0)


def all_underflow(numbers: Iterable[fmpq]) -> bool:
    """Whether some numbers are not all zero, and yet all too small for limbs.

    They would pass for zero with no error. An overflow shows as NaN instead, and Taylor series take over.
    """
    sizes = (binary_exponent(number) for number in numbers if number)
    return next(sizes, 0) < LEAST_BITS and all(size < LEAST_BITS for size in sizes)


def split(numbers: Iterable[arb | fmpq], limbs: int) -> np.ndarray:
    """The limbs of real numbers, as [number, limb]."""
    parts: list[float] = []
    with ctx.workprec(64 * (limbs + 1)):
        for number in numbers:
            rest = number if type(number) is arb else arb(number)
            if rest.is_zero():
                parts += [0.0] * limbs
                continue
            for _ in range(limbs - 1):
                parts.append(lead := float(rest))
                rest = rest - lead
            parts.append(float(rest))
    return np.array(parts).reshape(-1, limbs)


def split_complex(numbers: Sequence[acb] | Sequence[Exact], limbs: int) -> np.ndarray:
    """The limbs of complex numbers, as [number, real or imaginary, limb]."""
    pairs = ((z.re, z.im) if isinstance(z, Exact) else (z.real, z.imag) for z in numbers)
    return split((part for pair in pairs for part in pair), limbs).reshape(-1, 2, limbs)


def join_complex(parts: np.ndarray) -> list[acb]:
    """The inverse of ``split_complex``."""
    with ctx.workprec(64 * (parts.shape[-1] + 1)):
        return [acb(_joined(re), _joined(im)) if any(re) or any(im) else acb() for re, im in parts.tolist()]


def _joined(limbs: list[float]) -> arb:
    return sum(map(arb, limbs), _ZERO).mid() if any(limbs) else _ZERO


def aligned(*shape: int) -> np.ndarray:
    """Zeros that start on a cache line, so that no vector straddles two."""
    size = math.prod(shape)
    memory = np.zeros(size + LANES)
    start = -memory.ctypes.data // memory.itemsize % LANES
    return memory[start : start + size].reshape(shape)
