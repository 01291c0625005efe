"""The solution f(t_k) at many real stops of one contour, collected in the lanes, and its outputs."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from flint import arb, ctx, fmpq

from gridder.algebra.exact import Point
from gridder.solver.chebyshev.collocation import Workspace
from gridder.solver.chebyshev.limbs import LANES, PROBES, aligned, split
from gridder.solver.chebyshev.outputs import Samples
from gridder.solver.chebyshev.readout import Room, interpolate
from gridder.solver.chebyshev.rule import Rule
from gridder.solver.contour.curve import Contour
from gridder.solver.transport.block_outputs import BlockOutputs
from gridder.systems.model import SystemModel
from gridder.systems.selection import Selection

Units = Callable[[Sequence[fmpq]], Sequence[fmpq | arb]]


class Position(NamedTuple):
    """A state in the kernel's form."""

    unknowns: np.ndarray
    """[unknown, re or im, limb then probe]."""
    roots: tuple[complex, ...]


class SegmentMemory(NamedTuple):
    """The memory in which a stepper solves each segment, and which holds the last one."""

    rule: Rule
    work: Workspace
    sheets: np.ndarray
    """[start and then node, root]."""
    curves: np.ndarray
    contour: Contour


class StopValues:
    """The kernel's ``Readout``."""

    def __init__(
        self, system: SystemModel, counts: tuple[int, ...], segment: SegmentMemory, stops: Sequence[fmpq]
    ) -> None:
        self._system, self._counts, self._segment, self._stops = system, counts, segment, stops
        self._like = (0,) * (limbs := segment.rule.nodes.shape[1])
        blocks = -(-len(stops) // LANES)
        self._values = aligned(blocks, sum(counts), 1, 2, limbs + PROBES, LANES)
        self._present = np.zeros(sum(counts), bool)
        self._roots = np.zeros((blocks * LANES, segment.sheets.shape[1]), complex)
        self._taken, self._is_extreme = [False] * len(stops), False
        nodes = len(segment.rule.barycentric)
        self._room = Room(aligned(limbs, LANES), aligned(limbs, LANES), aligned(nodes, limbs, LANES))

    def has_between(self, start: fmpq, end: fmpq) -> bool:
        return bisect_right(self._stops, min(start, end)) < bisect_left(self._stops, max(start, end))

    def take_at(self, t: fmpq, position: Position, is_extreme: bool = False) -> None:
        """Keep a position, if t is a stop."""
        index = bisect_left(self._stops, t)
        if index < len(self._stops) and self._stops[index] == t:
            self._present |= position.unknowns.any(axis=(1, 2))
            self._values[index // LANES, :, 0, ..., index % LANES] = position.unknowns
            self._roots[index], self._taken[index] = position.roots, True
            self._is_extreme |= is_extreme

    def take_between(self, start: fmpq, end: fmpq, units: Units | None = None) -> None:
        """Interpolate at the stops of the segment that the stepper has just solved.

        ``units`` gives their places in [-1, 1], if the segment is not linear in t.
        """
        segment, limbs = self._segment, len(self._like)
        low, high = bisect_left(self._stops, min(start, end)), bisect_right(self._stops, max(start, end))
        if not (indices := [index for index in range(low, high) if not self._taken[index]]):
            return
        stops, middle, half = [self._stops[i] for i in indices], (start + end) / 2, (end - start) / 2
        with ctx.workprec(64 * (limbs + 1)):
            local = split(units(stops) if units else ((t - middle) / half for t in stops), limbs)
        chosen, nodes = np.array(indices), segment.rule.barycentric
        self._roots[chosen] = segment.sheets[nodes[:, 1, 0].searchsorted(local[:, 0])]
        self._present |= segment.work.present
        self._taken[low:high] = [True] * (high - low)
        interpolate(self._values, chosen, local, segment.work, nodes, self._room, self._like)

    def position(self, index: int) -> Position:
        unknowns = self._values[index // LANES, :, 0, ..., index % LANES].copy()
        return Position(unknowns, tuple(self._roots[index].tolist()))

    def outputs(self, selection: Selection) -> tuple[np.ndarray, np.ndarray]:
        """Limbs [stop, integral, order, re or im, limb] and errors [stop, integral]."""
        segment, stops, limbs = self._segment, self._stops, len(self._like)
        outputs = BlockOutputs(self._system, selection, self._counts, limbs, len(stops))
        lanes = _lanes(len(stops))
        blocks = zip(self._values, self._roots[lanes], strict=True)
        samples = [Samples(unknowns, self._present, roots) for unknowns, roots in blocks]
        if self._is_extreme and len(stops) == 1:
            outputs.at_extreme(samples[0], segment.contour.at(stops[0]))
        else:
            places = split(stops, limbs)[lanes].transpose(0, 2, 1).copy()
            outputs.on_curves(samples, segment.curves, places)
        return outputs.results()


def outputs_of_positions(
    system: SystemModel, selection: Selection, points: Sequence[Point], positions: Sequence[Position]
) -> tuple[np.ndarray, np.ndarray]:
    """As ``StopValues.outputs``, for up to LANES regular points that share no contour."""
    unknowns, _, rows = positions[0].unknowns.shape
    samples, (lanes,) = aligned(unknowns, 1, 2, rows, LANES), _lanes(len(points))
    for lane, index in enumerate(lanes):
        samples[:, 0, :, :, lane] = positions[index].unknowns
    outputs = BlockOutputs(system, selection, selection.counts, rows - PROBES, len(points))
    roots = np.array([positions[index].roots for index in lanes], complex)
    outputs.at_points(
        Samples(samples, samples.any(axis=(1, 2, 3, 4)), roots), [points[index] for index in lanes]
    )
    return outputs.results()


def _lanes(count: int) -> np.ndarray:
    """The index for each [block, lane]. The last one fills up its block."""
    return np.minimum(np.arange(-(-count // LANES) * LANES), count - 1).reshape(-1, LANES)
