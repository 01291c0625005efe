"""Whether the kernel can solve a coupled block, which it factorises in doubles.

Masters that are nearly dependent give a matrix A·h whose entries are far larger than its eigenvalues. The
solution is smooth then, so shorter segments do not help; and beyond some size the doubles fail at any
working precision. Taylor series by recurrence then take over, since they factorise nothing.
"""

import numpy as np

LARGEST_SKEW = 1e3
"""Doubles factorise a block well up to this skew. The condition number grows at least like its square."""
_SKEW = 100
"""A block is skewed if its entries exceed its eigenvalues by this factor."""


def skew_of(couplings: np.ndarray, coefficients: np.ndarray) -> float:
    """The largest entry of the blocks whose eigenvalues are far smaller, at a segment's end nodes; or 0.

    Entries are measured by √|A_ij·A_ji|, which the units of the masters do not change.
    """
    if couplings.shape[1] < 2:
        return 0.0
    parts = coefficients[[0, -1], :, :, 0, [0, -1]][:, couplings]
    blocks = np.where(couplings < 0, 0, parts[..., 0] + 1j * parts[..., 1])
    roots = np.sqrt(np.abs(blocks))
    entries = (roots * roots.swapaxes(-1, -2)).max(axis=(-1, -2))
    large = (entries > _SKEW) & np.isfinite(blocks).all(axis=(-1, -2))
    if not large.any():
        return 0.0
    eigenvalues = np.abs(np.linalg.eigvals(blocks[large])).max(axis=-1)
    return float(entries[large][entries[large] > _SKEW * eigenvalues].max(initial=0))
