"""Complex numbers on the lanes, as pairs (re, im), and how they lie in memory.

A coefficient is stored as [re, im][limb][lane]. An unknown carries the error probes beside its limbs,
as [re, im][limb, then probe][lane], and is handled as the pair (value, probes).
"""

from typing import Any

from gridder.jit import jit
from gridder.series.kernel.lanes import (
    halve,
    load,
    multiply_add,
    negate,
    normalise,
    one,
    rough_multiply_add,
    rough_reciprocal,
    spread,
    store,
    zero,
)
from gridder.series.kernel.limbs import LANES, PROBES

# The kernel allocates nothing, so reference counting is switched off.
kernel = jit(_nrt=False, no_cfunc_wrapper=True)
routine = jit(_nrt=False, no_cfunc_wrapper=True, no_cpython_wrapper=True)
inline = jit(_nrt=False, no_cfunc_wrapper=True, no_cpython_wrapper=True, forceinline=True)

Number = Any
Array = Any
Limbs = tuple[int, ...]
"""A tuple whose length is the number of limbs. It selects the compiled version."""

_PROBES = (0,) * PROBES


@inline
def load_complex(array: Array, offset: int, like: Limbs) -> Number:
    return load(array, offset, like), load(array, offset + len(like) * LANES, like)


@inline
def spread_complex(array: Array, offset: int, like: Limbs) -> Number:
    """One number stored as [re, im][limb], in all lanes."""
    return spread(array, offset, 1, like), spread(array, offset + len(like), 1, like)


@inline
def store_complex(array: Array, offset: int, z: Number) -> None:
    store(array, offset, z[0])
    store(array, offset + len(z[0]) * LANES, z[1])


@inline
def tidy(z: Number) -> Number:
    return normalise(z[0]), normalise(z[1])


@inline
def add_scaled(total: Number, real: Number, z: Number) -> Number:
    return multiply_add(total[0], real, z[0]), multiply_add(total[1], real, z[1])


@inline
def add_product(total: Number, a: Number, b: Number) -> Number:
    re, im = add_scaled(total, a[0], b)
    return multiply_add(re, negate(a[1]), b[1]), multiply_add(im, a[1], b[0])


@routine
def product_plus(total: Number, a: Number, b: Number) -> Number:
    """total + a·b, normalised, for code that is not hot enough to be worth a copy in place."""
    return tidy(add_product(total, a, b))


@routine
def product(a: Number, b: Number) -> Number:
    return product_plus((zero(a[0]), zero(a[0])), a, b)


@routine
def real_reciprocal(x: Number) -> Number:
    """Newton's iteration, which doubles the number of good limbs each time."""
    y, good = rough_reciprocal(x), 0.95
    while good < len(x) - 0.15:
        y = normalise(multiply_add(y, y, normalise(multiply_add(one(x), negate(x), y))))
        good *= 2
    return y


@routine
def reciprocal(z: Number) -> Number:
    conjugate = z[0], negate(z[1])
    return product(conjugate, (real_reciprocal(product(z, conjugate)[0]), zero(z[0])))


@routine
def refine_root(root: Number, square: Number) -> Number:
    """The square root at full precision, from one that is good to a double."""
    good = 0.95
    while good < len(root[0]) - 0.15:
        re, im = product_plus(root, square, reciprocal(root))
        root = halve(re), halve(im)
        good *= 2
    return root


@inline
def unknown_size(like: Limbs) -> int:
    return 2 * (len(like) + PROBES) * LANES


@inline
def zero_unknown(like: Limbs) -> Number:
    return (zero(like), zero(like)), (zero(_PROBES), zero(_PROBES))


@inline
def load_unknown(array: Array, offset: int, like: Limbs) -> Number:
    im, probes = offset + (len(like) + PROBES) * LANES, len(like) * LANES
    value = load(array, offset, like), load(array, im, like)
    return value, (load(array, offset + probes, _PROBES), load(array, im + probes, _PROBES))


@inline
def spread_unknown(array: Array, offset: int, stride: int, like: Limbs) -> Number:
    """One unknown in all lanes: from a lane of a vector (stride LANES), or from a state (stride 1)."""
    im, probes = offset + (len(like) + PROBES) * stride, len(like) * stride
    value = spread(array, offset, stride, like), spread(array, im, stride, like)
    return value, (
        spread(array, offset + probes, stride, _PROBES),
        spread(array, im + probes, stride, _PROBES),
    )


@inline
def store_unknown(array: Array, offset: int, unknown: Number) -> None:
    (re, im), probes = tidy(unknown[0]), unknown[1]
    store(array, offset, re)
    store(array, offset + len(re) * LANES, probes[0])
    store(array, offset + (len(re) + PROBES) * LANES, im)
    store(array, offset + (2 * len(re) + PROBES) * LANES, probes[1])


@inline
def add_scaled_unknown(total: Number, real: Number, unknown: Number) -> Number:
    re = rough_multiply_add(total[1][0], real, unknown[1][0])
    return add_scaled(total[0], real, unknown[0]), (re, rough_multiply_add(total[1][1], real, unknown[1][1]))


@inline
def add_product_unknown(total: Number, factor: Number, unknown: Number) -> Number:
    (re, im), (probe_re, probe_im) = unknown
    turned = (negate(im), re), (negate(probe_im), probe_re)
    return add_scaled_unknown(add_scaled_unknown(total, factor[0], unknown), factor[1], turned)
