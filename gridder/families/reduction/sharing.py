"""The removal of operations that repeat a value, as symmetric sectors and recurring pivots do.

Two registers count as equal if they agree at two random points. Among 10⁹ registers, a pair does so by
chance with a probability below 10⁻¹².
"""

import random
from typing import Any

import numpy as np

from gridder.families.finite_fields.modular import (
    Polynomials,
    Residues,
    as_residues,
    invert,
    multiply,
    subtract,
)
from gridder.families.finite_fields.recording import Recording
from gridder.jit import kernel


def shared(inputs: Polynomials, operations: Any, outputs: Residues, prime: int) -> Recording:
    """The recording of some outputs, in which each value is computed once."""
    generator, fixed = random.Random(4), len(inputs) + 1
    points = [[generator.randrange(prime) for _ in range(inputs.exponents.shape[1])] for _ in range(2)]
    values = np.zeros((fixed + len(operations), 2), np.int64)
    values[: fixed - 1] = as_residues(inputs.at(np.array(points), prime), prime)
    operations, first = operations.copy(), np.empty(len(values), np.int32)
    _share(operations, first, values, np.full(2 << len(values).bit_length(), -1, np.int32), prime)
    return Recording.pruned(inputs, operations, first[outputs].astype(np.int64))


@kernel
def _share(operations: Any, first: Any, values: Residues, table: Any, prime: int) -> None:
    """Find the ``first`` register with each one's values, by a hash table, and make that the operand."""
    fixed, mask = len(values) - len(operations), len(table) - 1
    for register in range(len(values)):
        if register >= fixed:
            own = operations[register - fixed]
            for position in range(3):
                own[position] = first[own[position]] if own[position] >= 0 else -1
            for point in range(2):
                a = values[own[0], point]
                if own[1] < 0:
                    values[register, point] = subtract(0, invert(a, prime), prime)
                else:
                    product = multiply(values[own[1], point], values[own[2], point], prime, 1 / prime)
                    values[register, point] = subtract(a, product, prime)
        here, there = values[register, 0], values[register, 1]
        # The residues of small fractions share their last bits, so all bits are mixed.
        slot = (here * 0x2545F4914F6CDD1D >> 24) & mask
        while table[slot] >= 0 and (values[table[slot], 0] != here or values[table[slot], 1] != there):
            slot = (slot + 1) & mask
        if table[slot] < 0:
            table[slot] = register
        first[register] = table[slot]
