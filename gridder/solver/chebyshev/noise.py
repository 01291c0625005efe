"""The phases exp(iφ) and shakes x → x·(1 + δ) of the error estimate: tables, entered where a salt says."""

import hashlib
import math
from functools import cache

import numpy as np

from gridder.solver.chebyshev.limbs import LANES, LIMB_BITS

_PHASE_STARTS = 1 << 14
_SHAKE_STARTS = 1 << 8


def uniform(salt: str, *shape: int) -> np.ndarray:
    """Random numbers in [0, 1) that depend on the salt alone. Numpy's generators are slow to import."""
    words = np.frombuffer(hashlib.shake_128(salt.encode()).digest(4 * math.prod(shape)), "<u4")
    return words.reshape(shape) / 2.0**32


def random_phases(salt: int, count: int) -> np.ndarray:
    """At least ``count`` complex numbers of size 1."""
    return _phases((count + _PHASE_STARTS).bit_length())[salt % _PHASE_STARTS :]


def random_shakes(salt: int, limbs: int) -> np.ndarray:
    """Random real numbers of the size of the last bit that counts, as [index, limb, lane]."""
    return _shakes(limbs)[salt % _SHAKE_STARTS :]


@cache
def _phases(bits: int) -> np.ndarray:
    # Made by operations that round alike on every machine, unlike the exponential.
    re, im = uniform(f"phases {bits}", 2, 1 << bits) - 0.5
    size = np.sqrt(re * re + im * im)
    return re / size + 1j * (im / size)


@cache
def _shakes(limbs: int) -> np.ndarray:
    table = np.zeros((2 * _SHAKE_STARTS, limbs, LANES))
    table[:, 0] = (uniform(f"shakes {limbs}", len(table), LANES) - 0.5) * 0.5 ** (LIMB_BITS * limbs)
    return table
