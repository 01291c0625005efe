"""The singularities that the panels of a grid must resolve, or leave a gap for."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from fractions import Fraction

from gridder.grids.plan.card import Card
from gridder.grids.plan.cell_lines import CellLines
from gridder.grids.plan.curve_branches import Unwalled
from gridder.grids.plan.curves import GridCurve
from gridder.grids.plan.extent import crossings, lines_along, ranges_of
from gridder.grids.plan.locus import PolynomialLocus
from gridder.grids.plan.mesh import COUNT, clear_of
from gridder.grids.plan.singularities import CLEAR, Singularity, singularities
from gridder.grids.store.axes import Panel

_FINEST = 1e-12
"""The least distance of a pole from the axis, over its position, at which nodes still differ as doubles."""
_SHRINKAGE = 256
"""The factor by which a panel shrinks around a real singularity, before that gets a gap."""
_MOST_PANELS, _MOST_LINES = 64, 5000
"""The panels on one axis, and the lines along it, with which an oblique curve may be resolved."""


class Crossing(Exception):
    """The planner has met a singular curve, or the peak of a narrow resonance, on which cells must end."""

    def __init__(self, curve: GridCurve, is_peak: bool) -> None:
        self.curve, self.is_peak = curve, is_peak


class Obstacles:
    """A complex pole that depends on one range is an obstacle from the start, whatever its residue.

    A real or oblique curve is often spurious, and to avoid it costs much. It is added once it has shown.
    """

    def __init__(self, card: Card, lines: CellLines, borders: Mapping[GridCurve, bool]) -> None:
        """The ``borders`` are known to be singular. Each comes with whether it is a peak, without a gap."""
        self.card, self.lines = card, lines
        self.walled = {c for c in borders if lines.is_tied(c)}
        """The curves on which the cells end."""
        self.poles: dict[int, set[complex]] = defaultdict(set)
        """The points of each axis that no panel may come near."""
        self.gaps: dict[int, dict[float, GridCurve]] = defaultdict(dict)
        """The places on each axis that get a gap."""
        self._shrunk: set[tuple[int, complex]] = set()
        self.oblique: set[GridCurve] = set()
        """The curves that depend on several ranges and are among the poles."""
        for curve in card.problem.curves:
            if curve in self.walled and not borders[curve] and isinstance(curve.locus, PolynomialLocus):
                self._check_gap(curve)
            if len(ranges_of(curve, card.extents)) == 1 and not lines.is_tied(curve):
                for found in singularities(curve, card.extents):
                    if curve in borders and not self._distance(found) and not self._is_edge(found):
                        self.gaps[found.axis][found.root.real] = curve
                    if found.root.imag or (curve.divides_outputs and self._distance(found)):
                        self._keep_away(found)

    def _check_gap(self, curve: GridCurve) -> None:
        """Cells are found on samples, which can miss a small closed surface. Its polynomial cannot."""
        for found in singularities(curve, self.card.extents):
            extent = self.card.extents[found.axis]
            if found.root.imag or not extent.low < found.root.real < extent.high:
                continue
            if (seen := self.lines.seen(found)) and self.lines.cells.holds(seen.line):
                raise Unwalled(f"{curve.name} is too small a surface")

    def add(self, found: Singularity, panel: Panel) -> None:
        """Add a singularity that has spoilt a panel."""
        is_moving = self.lines.is_tied(found.curve) and not self._is_edge(found)
        if is_moving or len(ranges_of(found.curve, self.card.extents)) > 1:
            self.add_oblique(found)
        elif not panel.low <= found.root.real <= panel.high or found.root.imag:
            self.poles[found.axis].add(found.root)
        elif (found.axis, found.root) in self._shrunk and not (panel.low_powers or panel.high_powers):
            self.gaps[found.axis][found.root.real] = found.curve
        else:
            # A mild branch point, such as x log x, does no harm in a short panel, and a false power goes.
            self._shrunk.add((found.axis, found.root))
            self._keep_away(found._replace(root=found.root + 1j * (panel.high - panel.low) / _SHRINKAGE))

    def _keep_away(self, found: Singularity) -> None:
        if self._is_resolvable(found):
            self.poles[found.axis].add(found.root)
        else:
            self.gaps[found.axis][self._nearest(found)] = found.curve

    def add_oblique(self, found: Singularity) -> None:
        """Halve the panels of every range until the curve is clear of them all, or else ask for cells."""
        curve, extents = found.curve, self.card.extents
        if curve in self.oblique:
            return
        crossing = Crossing(curve, bool(found.root.imag) and not self._crosses(curve))
        if self.lines.is_tied(curve):
            raise crossing
        self.oblique.add(curve)
        ranges = ranges_of(curve, extents)
        panels = {k: [Panel(float(extents[k].low), float(extents[k].high), COUNT)] for k in ranges}
        closest, count = [found, *singularities(curve, extents)], 0
        while count < (count := sum(map(len, panels.values()))):
            for axis in ranges:
                positions = [
                    _ends_and_middles(panels[k])
                    if k in ranges
                    else e.values
                    if curve.depends_on(k)
                    else [e.low]
                    for k, e in enumerate(extents)
                ]
                if math.prod(map(len, positions)) > _MOST_LINES * len(positions[axis]):
                    raise crossing
                lines = lines_along(axis, positions)
                met = [Singularity(curve, axis, line, z) for line in lines for z in curve.roots(axis, line)]
                met += [each for each in closest if each.axis == axis]
                if not all(map(self._is_resolvable, met)):
                    raise crossing
                roots = [each.root for each in met]
                panels[axis] = [part for panel in panels[axis] for part in clear_of(panel, roots, CLEAR)]
                if len(panels[axis]) > _MOST_PANELS:
                    raise crossing
                self.poles[axis].update(roots)

    def _crosses(self, curve: GridCurve) -> bool:
        return any(crossings(curve, axis, self.card.extents) for axis in ranges_of(curve, self.card.extents))

    def _is_edge(self, found: Singularity) -> bool:
        spans = self.lines.cells.spans[found.axis]
        ends = (zip((span.low, span.high), span.at_edges, strict=True) for span in spans)
        return any(is_edge and found.root == end for own in ends for end, is_edge in own)

    def _nearest(self, found: Singularity) -> float:
        spans = self.lines.cells.spans[found.axis]
        return min(max(found.root.real, spans[0].low), spans[-1].high)

    def _distance(self, found: Singularity) -> float:
        return abs(found.root - self._nearest(found))

    def _is_resolvable(self, found: Singularity) -> bool:
        return self._distance(found) > _FINEST * abs(found.root)


def _ends_and_middles(panels: Sequence[Panel]) -> list[Fraction]:
    return sorted({Fraction(x) for p in panels for x in (p.low, (p.low + p.high) / 2, p.high)})
