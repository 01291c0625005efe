"""An elimination recorded as a straight-line program, and its replay at many points at once.

Registers hold the inputs, then zero, then the result of each operation. An operation (a, b, c) is
a - b·c, or -1/a where b is negative.
"""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from gridder.errors import GridderError
from gridder.families.finite_fields.modular import (
    Doubles,
    Polynomials,
    Residues,
    as_residues,
    inverse_of,
    minus_product,
)
from gridder.jit import kernel
from gridder.solver.chebyshev.limbs import aligned

LANES = 64
"""The number of points that one pass over the program serves."""


@dataclass(frozen=True)
class Recording:
    """Rational functions of the variables and ε, computed from polynomial inputs."""

    inputs: Polynomials
    operations: Any
    """The rows (result, a, b, c) of registers."""
    outputs: Residues
    registers: int

    @staticmethod
    def pruned(inputs: Polynomials, operations: Any, outputs: Residues) -> "Recording":
        """The part of a recording that leads to the outputs, in few registers."""
        operations, outputs, zero = (
            np.ascontiguousarray(operations),
            np.ascontiguousarray(outputs),
            len(inputs),
        )
        needed = np.zeros(zero + 1 + len(operations), bool)
        needed[outputs] = needed[zero] = True
        _mark_needed(needed, operations)
        place, fixed = np.full(len(needed), -1, np.int32), np.flatnonzero(needed[: zero + 1])
        place[fixed] = np.arange(len(fixed))
        pruned = np.full((np.count_nonzero(needed[zero + 1 :]), 4), -1, np.int32)
        registers = _share_registers(pruned, place, np.empty_like(place), operations, outputs, len(fixed))
        return Recording(inputs.only(needed[:zero]), pruned, place[outputs].astype(np.int64), registers)

    def unrolled(self) -> tuple[Any, Residues]:
        """The operations and outputs as they were recorded, with a new register for each result."""
        source, unrolled = np.arange(self.registers), np.full((len(self.operations), 3), -1, np.int32)
        _unroll(unrolled, source, self.operations, len(self.inputs) + 1)
        return unrolled, source[self.outputs]

    def only(self, outputs: Sequence[int]) -> "Recording":
        operations, registers = self.unrolled()
        return Recording.pruned(self.inputs, operations, registers[list(outputs)])

    @cached_property
    def digest(self) -> str:
        inputs = self.inputs
        parts = (self.operations, self.outputs, inputs.starts, inputs.terms, inputs.exponents)
        return hashlib.sha256(
            b"".join([*(p.tobytes() for p in parts), str(inputs.coefficients).encode()])
        ).hexdigest()

    def at(self, points: Residues, prime: int) -> Residues:
        """The outputs [point, output] at points [point, variable]."""
        values = np.empty((len(points), len(self.outputs)), np.int64)
        registers, tree = aligned(self.registers, LANES), aligned(2 * LANES)
        for first in range(0, len(points), LANES):
            lanes = np.minimum(np.arange(first, first + LANES), len(points) - 1)
            registers[: len(self.inputs)] = self.inputs.at(points[lanes], prime)
            if not _replay(self.operations, registers.reshape(-1), tree, float(prime)):
                raise GridderError(f"a pivot vanishes at a sample point modulo {prime}")
            values[first : first + LANES] = as_residues(
                registers[self.outputs, : len(points) - first], prime
            ).T
        return values


@kernel
def _mark_needed(needed: Any, operations: Any) -> None:
    """Mark the operands of each register that is needed. The results of the operations are the last ones."""
    fixed = len(needed) - len(operations)
    for index in range(len(operations) - 1, -1, -1):
        for position in range(3 if needed[fixed + index] else 0):
            if operations[index, position] >= 0:
                needed[operations[index, position]] = True


@kernel
def _share_registers(
    pruned: Any, place: Any, free: Any, operations: Any, outputs: Residues, registers: int
) -> int:
    """Give each value that is needed a ``place`` among few registers, and return their number.

    The walk goes backwards: a register is taken at a value's last use, and is free before its making.
    """
    for output in outputs:
        if place[output] < 0:
            place[output] = registers
            registers += 1
    fixed, first, spare = len(place) - len(operations), len(pruned), 0
    for index in range(len(operations) - 1, -1, -1):
        result = place[fixed + index]
        if result < 0:
            continue
        first -= 1
        pruned[first, 0] = result
        for position in range(3):
            operand = operations[index, position]
            if operand < 0:
                continue
            if place[operand] < 0 and spare:
                spare -= 1
                place[operand] = free[spare]
            elif place[operand] < 0:
                place[operand] = registers
                registers += 1
            pruned[first, position + 1] = place[operand]
        # Freed last, so that a result never overlaps an operand and the lanes can be vectorised.
        free[spare] = result
        spare += 1
    return registers


@kernel
def _unroll(unrolled: Any, source: Residues, operations: Any, fixed: int) -> None:
    """Give each result a new register. ``source`` follows which of these each shared register holds."""
    for index in range(len(operations)):
        for position in range(3):
            if operations[index, position + 1] >= 0:
                unrolled[index, position] = source[operations[index, position + 1]]
        source[operations[index, 0]] = fixed + index


@kernel
def _replay(operations: Any, registers: Doubles, tree: Doubles, prime: float) -> bool:
    """Run the operations on registers whose lanes lie side by side. Return False if a pivot vanishes."""
    lanes, reciprocal = np.uint64(LANES), 1 / prime  # Unsigned indices let the loops be vectorised.
    for index in range(len(operations)):
        result, a = np.uint64(operations[index, 0]) * lanes, np.uint64(operations[index, 1]) * lanes
        if operations[index, 2] >= 0:
            b, c = np.uint64(operations[index, 2]) * lanes, np.uint64(operations[index, 3]) * lanes
            for lane in range(lanes):
                registers[result + lane] = minus_product(
                    registers[a + lane], registers[b + lane], registers[c + lane], prime, reciprocal
                )
            continue
        for lane in range(lanes):
            tree[lanes + lane] = registers[a + lane]
        if not _invert_leaves(tree, prime):
            return False
        for lane in range(lanes):
            registers[result + lane] = -tree[lanes + lane]
    return True


@kernel
def _invert_leaves(tree: Doubles, prime: float) -> bool:
    """Invert the upper half of the array at once, through a tree of products in its lower half."""
    reciprocal, width = 1 / prime, np.uint64(LANES // 2)
    while width:
        for i in range(width, width + width):
            tree[i] = minus_product(0.0, -tree[i + width], tree[i + width + width], prime, reciprocal)
        width >>= np.uint64(1)
    if tree[1] == 0:
        return False
    tree[1], width = inverse_of(tree[1], prime), np.uint64(1)
    while width < LANES:
        for i in range(width, width + width):
            left, right = tree[i + width], tree[i + width + width]
            tree[i + width] = minus_product(0.0, -tree[i], right, prime, reciprocal)
            tree[i + width + width] = minus_product(0.0, -tree[i], left, prime, reciprocal)
        width += width
    return True
