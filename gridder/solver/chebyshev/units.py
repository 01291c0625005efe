"""The units 2^e of a tape's slots, from those of its inputs."""

from gridder.jit import kernel
from gridder.solver.chebyshev.complex_lanes import Array
from gridder.solver.chebyshev.tape import LINEAR, PRODUCTS, RECIPROCAL


@kernel
def find_shifts(shifts: Array, units: Array, operations: Array, terms: Array, weights: Array) -> None:
    """The unit of each slot, and from those the power of two by which each constant is multiplied.

    A numerator, which has a slot among the ``weights``, takes the inverse unit of that.
    """
    for index in range(len(operations)):
        kind, slot, first = operations[index, 0], operations[index, 1], operations[index, 2]
        if first == operations[index, 3]:
            continue
        a, b = terms[first, 0], terms[first, 1]
        if weights[index] >= 0:
            units[slot] = -units[weights[index]]
            for term in range(first, operations[index, 3]):
                shifts[terms[term, 0]] = units[terms[term, 1]] - units[slot]
        elif kind == LINEAR:
            units[slot] = units[b]
        elif kind == PRODUCTS:
            units[slot] = units[a] + units[b]
        else:
            units[slot] = -units[a] if kind == RECIPROCAL else units[a] // 2
