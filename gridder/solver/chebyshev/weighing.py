"""Sums Σ_j w_j y_j over a segment's nodes, for eight sets of weights at once: integrals and interpolation.

Most of a grid's time goes here, at two limbs. The sum then starts from a *bias* that exceeds every partial
sum. What an addition has kept of a product is thus an exact difference, and half of the operations suffice.
"""

from typing import Any

from gridder.jit import intrinsic, kernel
from gridder.solver.chebyshev.complex_lanes import Array, Limbs, add_scaled, tidy
from gridder.solver.chebyshev.lanes import (
    SINGLE,
    Real,
    fma,
    in_all_lanes,
    load,
    rough_multiply_add,
    spread,
    store,
    two_sum,
    zero,
)
from gridder.solver.chebyshev.limbs import LANES, PROBES

INTEGRAL_WEIGHT, INTERPOLATION_WEIGHT = 2.0, 4.0
"""Bounds on Σ|w_j|: the length of [-1, 1], and Lebesgue's constant for up to 100 nodes."""
_PROBES = (0,) * PROBES


@kernel
def biases(function: Array, weight: float) -> tuple[float, float]:
    """Twice what a partial sum can reach, for the real and for the imaginary part of a function."""
    re = im = 0.0
    for block in range(len(function) - 1):
        for lane in range(LANES):
            re, im = max(re, abs(function[block, 0, 0, lane])), max(im, abs(function[block, 1, 0, lane]))
    return 2 * weight * re, 2 * weight * im


@kernel
def weigh_values(
    target: Array, weights: Array, function: Array, bias: tuple[float, float], like: Limbs
) -> None:
    """Add the sum to one block of an unknown."""
    total = load(target[0], 0, like), load(target[1], 0, like)
    re, im = _biased(bias[0], like), _biased(bias[1], like)
    for block in range(len(weights) // LANES):
        for lane in range(LANES):
            weight = load(weights[block * LANES + lane], 0, like)
            value = (
                spread(function[block, 0], lane, LANES, like),
                spread(function[block, 1], lane, LANES, like),
            )
            if len(like) == 2:
                re, im = _add_to_biased(re, weight, value[0]), _add_to_biased(im, weight, value[1])
            else:
                total = add_scaled(total, weight, value)
        # The lower limbs of a long sum would grow until they lose bits.
        if len(like) == 2:
            re, im = tidy((re, im))
        else:
            total = tidy(total)
    if len(like) == 2:
        total = tidy((_plus_unbiased(total[0], re, bias[0]), _plus_unbiased(total[1], im, bias[1])))
    store(target[0], 0, total[0])
    store(target[1], 0, total[1])


@kernel
def weigh_probes(target: Array, weights: Array, function: Array, limbs: int) -> None:
    """Add the sum to the probes of one block of an unknown, with the leading limb of the weights."""
    first = limbs * LANES
    re, im = load(target[0], first, _PROBES), load(target[1], first, _PROBES)
    for block in range(len(weights) // LANES):
        for lane in range(LANES):
            weight = load(weights[block * LANES + lane], 0, SINGLE)
            re = rough_multiply_add(re, weight, spread(function[block, 0], first + lane, LANES, _PROBES))
            im = rough_multiply_add(im, weight, spread(function[block, 1], first + lane, LANES, _PROBES))
    store(target[0], first, re)
    store(target[1], first, im)


@intrinsic
def _biased(builder: Any, bias: Any, like: Real) -> Real:
    return in_all_lanes(builder, bias), *zero(builder, like)[1:]


@intrinsic
def _add_to_biased(builder: Any, total: Real, a: Real, b: Real) -> Real:
    """The sum total + a·b, in the first two limbs."""
    lead = fma(builder, a[0], b[0], total[0])
    rest = fma(builder, a[0], b[0], builder.fsub(total[0], lead))
    rest = fma(builder, a[1], b[0], fma(builder, a[0], b[1], rest))
    return lead, builder.fadd(total[1], rest), *total[2:]


@intrinsic
def _plus_unbiased(builder: Any, total: Real, biased: Real, bias: Any) -> Real:
    lead, error = two_sum(builder, total[0], builder.fsub(biased[0], in_all_lanes(builder, bias)))
    return lead, builder.fadd(builder.fadd(total[1], error), biased[1]), *total[2:]
