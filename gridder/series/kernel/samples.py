"""The solution at many real stops of one contour, collected in the lanes, and its outputs."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Sequence

import numpy as np
from flint import fmpq

from gridder.series.kernel.coefficients import place, run_tape
from gridder.series.kernel.limbs import LANES, PROBES, aligned, split
from gridder.series.kernel.program import prepare_outputs
from gridder.series.kernel.rounding import rounding_bounds
from gridder.series.kernel.sampling import form_outputs, interpolate
from gridder.series.kernel.stepper import KernelStepper, Position
from gridder.systems.selection import Selection
from gridder.transport.state import stated_error

_BLOCKS_AT_ONCE = 4
"""Of output coefficients, whose memory would otherwise grow with the number of stops."""


class Samples:
    """``stops`` are distinct and ascending."""

    def __init__(self, stepper: KernelStepper, stops: Sequence[fmpq]) -> None:
        self._stepper, self._stops = stepper, stops
        blocks = -(-len(stops) // LANES)
        self._values = aligned(sum(stepper.counts), blocks, 2, stepper.limbs + PROBES, LANES)
        self._roots = np.zeros((blocks * LANES, stepper.sheets.shape[1]), complex)
        self._taken = np.zeros(len(stops), bool)
        self._weights = aligned(len(stepper.rule.barycentric), stepper.limbs, LANES)

    def take_at(self, t: fmpq, position: Position) -> None:
        """Keep a position, if t is a stop."""
        index = bisect_left(self._stops, t)
        if index < len(self._stops) and self._stops[index] == t:
            self._values[:, index // LANES, :, :, index % LANES] = position.unknowns
            self._roots[index], self._taken[index] = position.roots, True

    def take_between(self, start: fmpq, end: fmpq) -> None:
        """Interpolate at the stops of the segment that the stepper has just solved."""
        stepper = self._stepper
        covered = range(bisect_left(self._stops, min(start, end)), bisect_right(self._stops, max(start, end)))
        indices = np.array([index for index in covered if not self._taken[index]], int)
        if not len(indices):
            return
        local = split(((2 * self._stops[i] - start - end) / (end - start) for i in indices), stepper.limbs)
        self._roots[indices] = stepper.sheets[np.searchsorted(stepper.rule.barycentric[:, 1, 0], local[:, 0])]
        self._taken[indices] = True
        for block in range(indices[0] // LANES, indices[-1] // LANES + 1):
            places, mask = np.zeros((2, stepper.limbs, LANES))
            inside = indices // LANES == block
            places[:, indices[inside] % LANES] = local[inside].T
            mask[0, indices[inside] % LANES] = 1
            barycentric = stepper.rule.barycentric
            interpolate(
                self._values, block, places, mask, stepper.work, barycentric, self._weights, stepper.like
            )

    def position(self, index: int) -> Position:
        unknowns = self._values[:, index // LANES, :, :, index % LANES].copy()
        return Position(unknowns, tuple(self._roots[index].tolist()))

    def outputs(self, selection: Selection) -> tuple[np.ndarray, np.ndarray]:
        """Limbs [stop, integral, order, re or im, limb] and errors [stop, integral]."""
        firsts = range(0, self._values.shape[1], _BLOCKS_AT_ONCE)
        values, errors = zip(*(self._outputs_from(selection, first) for first in firsts), strict=True)
        return np.concatenate(values)[: len(self._stops)], np.concatenate(errors)[: len(self._stops)]

    def _outputs_from(self, selection: Selection, first: int) -> tuple[np.ndarray, np.ndarray]:
        stepper, limbs = self._stepper, self._stepper.limbs
        program = prepare_outputs(stepper.system, selection, stepper.counts)
        samples = np.ascontiguousarray(self._values[:, first : first + _BLOCKS_AT_ONCE])
        blocks = samples.shape[1]
        lanes = np.minimum(np.arange(first * LANES, (first + blocks) * LANES), len(self._stops) - 1)
        nodes = split((self._stops[lane] for lane in lanes), limbs).reshape(blocks, LANES, limbs)
        identity = split([fmpq(0), fmpq(0), fmpq(1), fmpq(0)], limbs).reshape(2, 2, limbs)
        present = samples.reshape(len(samples), -1).any(axis=1)
        memory = aligned(blocks, program.writer.size, 2, limbs, LANES)
        result = aligned(len(program.sums.bounds) - 1, blocks, 2, limbs + PROBES, LANES)
        tape, unshaken = program.writer.tape(limbs), np.zeros((1, limbs, LANES))
        place(memory, nodes.transpose(0, 2, 1).copy(), identity, stepper.curves, unshaken, stepper.like)
        run_tape(memory, tape, self._roots[lanes], False, stepper.like)
        form_outputs(result, memory, program.sums, samples, present, stepper.like)
        rounding = rounding_bounds(memory, tape, program.sums, samples, stepper.curves, nodes[..., 0].ravel())
        shape = blocks * LANES, len(selection.names), len(selection.orders)
        values, probes = np.split(result.transpose(1, 4, 0, 2, 3).reshape(*shape, 2, -1), [limbs], axis=-1)
        errors = stated_error(probes[..., 0, :] + 1j * probes[..., 1, :]) + rounding.T.reshape(shape)
        return values, errors.max(axis=-1)
