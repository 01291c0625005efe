"""Numba's compiled functions, cached so that a warm start does not import Numba.

``@kernel`` stands for ``@numba.njit``, and takes the same options. A kernel is called from Python or from
other kernels, with arrays, numbers and tuples of them. Its caller allocates the arrays that it fills, and
from Python it returns one number at most, since Numba's allocator is not loaded.

``@intrinsic`` marks a function that writes LLVM instructions, for the vectors and long integers that Numba
has no types for. Only kernels call it.
"""

from gridder.jit.kernels import intrinsic, kernel

__all__ = ["intrinsic", "kernel"]
