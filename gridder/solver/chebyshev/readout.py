"""Values inside a solved segment, y(c) = Σ_j w_j y_j/(c - c_j) / Σ_j w_j/(c - c_j), and their outputs."""

from gridder.jit.kernels import kernel
from gridder.solver.chebyshev.collocation import Workspace
from gridder.solver.chebyshev.complex_lanes import (
    Array,
    Limbs,
    add_scaled_unknown,
    load_unknown,
    real_reciprocal,
    store_unknown,
)
from gridder.solver.chebyshev.lanes import load, multiply_add, negate, normalise, one, spread, store, zero
from gridder.solver.chebyshev.limbs import LANES
from gridder.solver.chebyshev.nodal import combine
from gridder.solver.chebyshev.program import Sums
from gridder.solver.chebyshev.weighing import INTERPOLATION_WEIGHT, biases, weigh_probes, weigh_values


@kernel
def interpolate(
    samples: Array,
    block: int,
    places: Array,
    mask: Array,
    work: Workspace,
    barycentric: Array,
    weights: Array,
    like: Limbs,
) -> None:
    """Add the solution at ``places`` in [-1, 1] to a block of samples, in the lanes where ``mask`` is 1."""
    place, total, width = load(places, 0, like), zero(like), len(like) * LANES
    for node in range(len(barycentric)):
        weight = spread(barycentric, 2 * node * len(like), 1, like)
        position = spread(barycentric, (2 * node + 1) * len(like), 1, like)
        distance = normalise(multiply_add(place, negate(one(like)), position))
        term = normalise(multiply_add(zero(like), weight, real_reciprocal(distance)))
        total = multiply_add(total, one(like), term)
        store(weights, node * width, term)
    scale = normalise(multiply_add(zero(like), load(mask, 0, like), real_reciprocal(normalise(total))))
    for node in range(len(barycentric)):
        store(
            weights,
            node * width,
            normalise(multiply_add(zero(like), load(weights, node * width, like), scale)),
        )
    for unknown in range(len(samples)):
        target, function = samples[unknown, block], work.solution[unknown]
        if work.varies[unknown]:
            weigh_values(target, weights, function, biases(function, INTERPOLATION_WEIGHT), like)
            weigh_probes(target, weights, function, len(like))
        elif work.present[unknown]:
            constant = load_unknown(function, 0, like)
            store_unknown(
                target, 0, add_scaled_unknown(load_unknown(target, 0, like), load(mask, 0, like), constant)
            )


@kernel
def form_outputs(
    outputs: Array, coefficients: Array, sums: Sums, samples: Array, present: Array, like: Limbs
) -> None:
    for row in range(len(outputs)):
        combine(outputs, row, -1, sums, row, (coefficients, samples, present), like)
