"""The size of an integral, from its coefficients in ε as doubles."""

from functools import reduce

import numpy as np
from numpy.typing import NDArray


def largest_coefficient(values: NDArray[np.inexact]) -> NDArray[np.float64]:
    """The largest modulus along the last axis, which is too short for ``max`` to be quick."""
    sizes = np.abs(values)
    return np.asarray(reduce(np.maximum, (sizes[..., k] for k in range(sizes.shape[-1]))))
