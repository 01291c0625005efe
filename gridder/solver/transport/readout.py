"""The solution f(t_k) at many real stops of one contour, collected in the lanes, and its outputs."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from flint import ctx, fmpq

from gridder.solver.chebyshev.collocation import Workspace
from gridder.solver.chebyshev.limbs import LANES, PROBES, aligned, split
from gridder.solver.chebyshev.outputs import Samples
from gridder.solver.chebyshev.readout import Room, interpolate
from gridder.solver.chebyshev.rule import Rule
from gridder.solver.contour.curve import Contour
from gridder.solver.contour.position import PackedState, PackedStates, Position, packed
from gridder.solver.contour.segment import PathSegment
from gridder.solver.transport.block_outputs import BlockOutputs
from gridder.solver.transport.curve_tables import curve_table
from gridder.systems.model import SystemModel
from gridder.systems.selection import FormedSelection, Selection


class Readout:
    """A readout collects the solution at distinct, ascending stops, from the segments that pass them."""

    def __init__(
        self,
        system: SystemModel,
        counts: tuple[int, ...],
        contour: Contour,
        limbs: int,
        stops: Sequence[fmpq],
    ) -> None:
        self._system, self._counts, self._contour, self._stops = system, counts, contour, stops
        self._limbs, blocks = limbs, -(-len(stops) // LANES)
        self._values = aligned(blocks, sum(counts), 1, 2, limbs + PROBES, LANES)
        self._present = np.zeros(sum(counts), bool)
        self._roots = np.zeros((blocks * LANES, len(system.field.roots)), complex)
        self.is_crowded = False
        """Whether the way met a crowded place, so that a single stop needs its outputs scaled."""

    def between(self, start: fmpq, end: fmpq) -> Sequence[fmpq]:
        """The stops that lie strictly between two parameters."""
        return self._stops[self._between(start, end)]

    def take_at(self, t: fmpq, position: Position) -> None:
        """Keep a position, if t is a stop."""
        index = bisect_left(self._stops, t)
        if index < len(self._stops) and self._stops[index] == t:
            unknowns, self._roots[index] = packed(position, self._limbs)
            self._present |= unknowns.any(axis=(1, 2))
            self._values[index // LANES, :, 0, ..., index % LANES] = unknowns

    def interpolate(self, segment: PathSegment, rule: Rule, work: Workspace, sheets: np.ndarray) -> None:
        """Take the stops inside a segment from its Chebyshev nodes. ``sheets`` is [start and node, root]."""
        inside, limbs, nodes = self._between(segment.start.re, segment.end.re), self._limbs, rule.barycentric
        if inside.start >= inside.stop:
            return
        with ctx.workprec(64 * (limbs + 1)):
            places = split(segment.places(self._stops[inside]), limbs)
        self._roots[inside] = sheets[nodes[:, 1, 0].searchsorted(places[:, 0])]
        self._present |= work.present
        room = _room(len(nodes), limbs)
        interpolate(
            self._values, np.arange(inside.start, inside.stop), places, work, nodes, room, (0,) * limbs
        )

    def position(self, index: int) -> PackedState:
        unknowns = self._values[index // LANES, :, 0, ..., index % LANES].copy()
        return PackedState(unknowns, tuple(self._roots[index].tolist()))

    def outputs(self, selection: Selection) -> tuple[np.ndarray, np.ndarray]:
        """Limbs [stop, integral, order, re or im, limb] and errors [stop, integral]."""
        contour, stops, limbs = self._contour, self._stops, self._limbs
        outputs = BlockOutputs(self._system, selection.linear, self._counts, limbs, len(stops))
        lanes = _lanes(len(stops))
        blocks = zip(self._values, self._roots[lanes], strict=True)
        samples = [Samples(unknowns, self._present, roots) for unknowns, roots in blocks]
        if self.is_crowded and len(stops) == 1:
            outputs.at_crowded(samples[0], contour.at(stops[0]))
        else:
            places = split(stops, limbs)[lanes].transpose(0, 2, 1).copy()
            outputs.on_curves(samples, curve_table(contour, limbs, None), places)
        if not isinstance(selection, FormedSelection):
            return outputs.results()
        # Imported late, as terms would slow down a short command that has none.
        from gridder.solver.transport.formed import OnSheet, formed_limbs

        sheets = zip(stops, self._roots.tolist(), strict=False)
        return formed_limbs(
            selection, outputs.results(), [OnSheet(self._system, contour.at(t), r) for t, r in sheets]
        )

    def _between(self, start: fmpq, end: fmpq) -> slice:
        return slice(bisect_right(self._stops, min(start, end)), bisect_left(self._stops, max(start, end)))


def outputs_of_states(
    system: SystemModel, selection: Selection, states: PackedStates
) -> tuple[np.ndarray, np.ndarray]:
    """Do what ``Readout.outputs`` does, for regular points that share no contour."""
    count, limbs = len(states.variables), states.variables.shape[-1]
    variables, unknowns, roots = states.take(_lanes(count))
    in_lanes = np.moveaxis(unknowns, 1, -1)[:, :, None].copy()
    samples = [
        Samples(own, own.any(axis=(1, 2, 3, 4)), sheets) for own, sheets in zip(in_lanes, roots, strict=True)
    ]
    outputs = BlockOutputs(system, selection.linear, selection.counts, limbs, count)
    outputs.at_points(samples, np.moveaxis(variables, 1, -1))
    if not isinstance(selection, FormedSelection):
        return outputs.results()
    from gridder.solver.transport.formed import Rounded, formed_limbs

    places = [Rounded(system, *own) for own in zip(states.variables, states.roots.tolist(), strict=True)]
    return formed_limbs(selection, outputs.results(), places, may_refuse=False)


@lru_cache(maxsize=4)
def _room(nodes: int, limbs: int) -> Room:
    return Room(aligned(limbs, LANES), aligned(limbs, LANES), aligned(nodes, limbs, LANES))


def _lanes(count: int) -> np.ndarray:
    """The index for each [block, lane]. The last one fills up its block."""
    return np.minimum(np.arange(-(-count // LANES) * LANES), count - 1).reshape(-1, LANES)
