"""Values inside a solved segment, y(c) = Σ_j w_j y_j/(c - c_j) / Σ_j w_j/(c - c_j)."""

from typing import NamedTuple

from gridder.jit import kernel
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
from gridder.solver.chebyshev.weighing import INTERPOLATION_WEIGHT, biases, weigh_probes, weigh_values


class Room(NamedTuple):
    places: Array
    """The places at which to interpolate, as [limb, lane]."""
    mask: Array
    """The mask [limb, lane] is 1 in the lanes that are read, and 0 in the others."""
    weights: Array
    """The weight of each node at the places, as [node, limb, lane]."""


@kernel
def interpolate(
    samples: Array, stops: Array, places: Array, work: Workspace, barycentric: Array, room: Room, like: Limbs
) -> None:
    """Add the solution at ``places`` in [-1, 1] to the samples of ascending ``stops``, LANES to a block."""
    first = 0
    while first < len(stops):
        block = stops[first] // LANES
        store(room.places, 0, zero(like))
        store(room.mask, 0, zero(like))
        while first < len(stops) and stops[first] // LANES == block:
            room.mask[0, stops[first] % LANES] = 1.0
            for limb in range(len(like)):
                room.places[limb, stops[first] % LANES] = places[first, limb]
            first += 1
        _interpolate_block(samples[block], work, barycentric, room, like)


@kernel
def _interpolate_block(samples: Array, work: Workspace, barycentric: Array, room: Room, like: Limbs) -> None:
    places, mask, weights = room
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
        target, function = samples[unknown, 0], work.solution[unknown]
        if work.varies[unknown]:
            weigh_values(target, weights, function, biases(function, INTERPOLATION_WEIGHT), like)
            weigh_probes(target, weights, function, len(like))
        elif work.present[unknown]:
            constant = load_unknown(function, 0, like)
            store_unknown(
                target, 0, add_scaled_unknown(load_unknown(target, 0, like), load(mask, 0, like), constant)
            )
