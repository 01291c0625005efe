"""Complex numbers z = re + i·im on the lanes, as pairs, and how they lie in memory.

A coefficient is stored as [re, im][limb][lane]. An unknown carries the error probes beside its limbs,
as [re, im][limb, then probe][lane], and is handled as the pair (value, probes).
"""

from typing import Any

from gridder.jit import kernel
from gridder.solver.chebyshev import lanes
from gridder.solver.chebyshev.limbs import LANES, PROBES

Number = Any
Array = Any
Limbs = tuple[int, ...]
"""The type of ``like``, a tuple as long as the numbers are. Its length selects the compiled version."""

_PROBES = (0,) * PROBES

_FIRST_GUESS, _SPARE = 0.95, 0.15
"""The limbs that a division or root in doubles is good for, and those that need not be right."""


@kernel(forceinline=True)
def load_complex(array: Array, offset: int, like: Limbs) -> Number:
    return lanes.load(array, offset, like), lanes.load(array, offset + len(like) * LANES, like)


@kernel(forceinline=True)
def spread_complex(array: Array, offset: int, like: Limbs) -> Number:
    """Load one number that is stored as [re, im][limb] into all lanes."""
    return lanes.spread(array, offset, 1, like), lanes.spread(array, offset + len(like), 1, like)


@kernel(forceinline=True)
def store_complex(array: Array, offset: int, z: Number) -> None:
    lanes.store(array, offset, z[0])
    lanes.store(array, offset + len(z[0]) * LANES, z[1])


@kernel(forceinline=True)
def tidy(z: Number) -> Number:
    return lanes.normalise(z[0]), lanes.normalise(z[1])


@kernel(forceinline=True)
def add_scaled(total: Number, real: Number, z: Number) -> Number:
    return lanes.multiply_add(total[0], real, z[0]), lanes.multiply_add(total[1], real, z[1])


@kernel(forceinline=True)
def add_product(total: Number, a: Number, b: Number) -> Number:
    re, im = add_scaled(total, a[0], b)
    return lanes.multiply_add(re, lanes.negate(a[1]), b[1]), lanes.multiply_add(im, a[1], b[0])


@kernel
def product_plus(total: Number, a: Number, b: Number) -> Number:
    """The normalised sum total + a·b, for code that is not hot enough to be worth a copy in place."""
    return tidy(add_product(total, a, b))


@kernel
def product(a: Number, b: Number) -> Number:
    return product_plus((lanes.zero(a[0]), lanes.zero(a[0])), a, b)


@kernel
def real_reciprocal(x: Number) -> Number:
    """The reciprocal 1/x by Newton's iteration, which doubles the number of good limbs each time."""
    y, good = lanes.rough_reciprocal(x), _FIRST_GUESS
    while good < len(x) - _SPARE:
        y = lanes.normalise(
            lanes.multiply_add(y, y, lanes.normalise(lanes.multiply_add(lanes.one(x), lanes.negate(x), y)))
        )
        good *= 2
    return y


@kernel
def reciprocal(z: Number) -> Number:
    # Scaled, since |z|² may lie outside the range of a double.
    conjugate = lanes.in_units_of(z[0], z[0], z[1]), lanes.in_units_of(lanes.negate(z[1]), z[0], z[1])
    return product(conjugate, (real_reciprocal(product(z, conjugate)[0]), lanes.zero(z[0])))


@kernel
def refine_root(root: Number, square: Number) -> Number:
    """The square root at full precision, from one that is good to a double."""
    good = _FIRST_GUESS
    while good < len(root[0]) - _SPARE:
        re, im = product_plus(root, square, reciprocal(root))
        root = lanes.halve(re), lanes.halve(im)
        good *= 2
    return root


@kernel(forceinline=True)
def unknown_size(like: Limbs) -> int:
    return 2 * (len(like) + PROBES) * LANES


@kernel(forceinline=True)
def zero_unknown(like: Limbs) -> Number:
    return (lanes.zero(like), lanes.zero(like)), (lanes.zero(_PROBES), lanes.zero(_PROBES))


@kernel(forceinline=True)
def load_unknown(array: Array, offset: int, like: Limbs) -> Number:
    im, probes = offset + (len(like) + PROBES) * LANES, len(like) * LANES
    value = lanes.load(array, offset, like), lanes.load(array, im, like)
    return value, (lanes.load(array, offset + probes, _PROBES), lanes.load(array, im + probes, _PROBES))


@kernel(forceinline=True)
def spread_unknown(array: Array, offset: int, stride: int, like: Limbs) -> Number:
    """Load one unknown into all lanes: from a lane of a vector (stride LANES), or a state (stride 1)."""
    im, probes = offset + (len(like) + PROBES) * stride, len(like) * stride
    value = lanes.spread(array, offset, stride, like), lanes.spread(array, im, stride, like)
    return value, (
        lanes.spread(array, offset + probes, stride, _PROBES),
        lanes.spread(array, im + probes, stride, _PROBES),
    )


@kernel(forceinline=True)
def store_unknown(array: Array, offset: int, unknown: Number) -> None:
    (re, im), probes = tidy(unknown[0]), unknown[1]
    lanes.store(array, offset, re)
    lanes.store(array, offset + len(re) * LANES, probes[0])
    lanes.store(array, offset + (len(re) + PROBES) * LANES, im)
    lanes.store(array, offset + (2 * len(re) + PROBES) * LANES, probes[1])


@kernel(forceinline=True)
def add_scaled_unknown(total: Number, real: Number, unknown: Number) -> Number:
    re = lanes.rough_multiply_add(total[1][0], real, unknown[1][0])
    return add_scaled(total[0], real, unknown[0]), (
        re,
        lanes.rough_multiply_add(total[1][1], real, unknown[1][1]),
    )


@kernel(forceinline=True)
def add_product_unknown(total: Number, factor: Number, unknown: Number) -> Number:
    (re, im), (probe_re, probe_im) = unknown
    turned = (lanes.negate(im), re), (lanes.negate(probe_im), probe_re)
    return add_scaled_unknown(add_scaled_unknown(total, factor[0], unknown), factor[1], turned)
