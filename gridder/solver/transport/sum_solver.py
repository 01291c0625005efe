"""The solution of a direct sum: each part goes along its own share of a contour, by its own solver.

Thresholds, sides and sheets are thus those of each system alone, even where two parts pass one point on
opposite sides. The parts meet only to form the outputs, before anything is rounded.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from flint import fmpq

from gridder.algebra.exact import Point
from gridder.solver.chebyshev.limbs import PROBES
from gridder.solver.contour.curve import Contour
from gridder.solver.contour.precision import Precision
from gridder.solver.contour.probes import Probes
from gridder.solver.contour.sheets import conventional_roots
from gridder.solver.contour.singular import SingularPoint, singular_points
from gridder.solver.contour.state import State
from gridder.solver.transport.contour_solver import ContourSolver
from gridder.solver.transport.legs import Leg
from gridder.solver.transport.path_solver import PathSolver
from gridder.solver.transport.readout import Readout
from gridder.systems.direct_sum import DirectSum, Part
from gridder.systems.model import SystemModel


def path_solver(system: SystemModel, counts: tuple[int, ...], precision: Precision) -> PathSolver:
    if isinstance(system, DirectSum):
        return SumSolver(system, counts, precision)
    return PathSolver(system, counts, precision)


@dataclass(frozen=True)
class SumSolver(PathSolver):
    """A ``PathSolver`` for a direct sum, with the methods that grids need."""

    system: DirectSum

    def on(self, contour: Contour, points: Sequence[SingularPoint]) -> ContourSolver:
        """A solver for the whole sum, which takes no step and only forms outputs."""
        return ContourSolver(self.system.without_equations, self.counts, contour, points, self.precision)

    def state_at(self, point: Point, origin: State | None = None, bent: bool = False) -> State:
        states = [
            self._paths(part).state_at(point[part.variables], origin and _share(origin, part), bent)
            if any(self.counts[part.masters])
            else _empty(part.system, point[part.variables])
            for part in self.system.parts
        ]
        return self._joined(point, states)

    def state_on(self, leg: Leg, end: fmpq = fmpq(1)) -> State:  # noqa: B008 (it is immutable)
        states = [paths.state_on(own, end) for paths, own in self._legs(leg)]
        return self._joined(leg.solver.contour.at(end), states)

    def read(self, leg: Leg, stops: Sequence[fmpq]) -> Readout:
        readouts = [paths.read(own, stops) for paths, own in self._legs(leg)]
        total, turns = leg.solver.readout(stops), self._turns()
        for index, t in enumerate(stops):
            positions = [readout.position(index) for readout in readouts]
            unknowns = np.concatenate([position.unknowns for position in positions])
            probes = (unknowns[:, 0, -PROBES:] + 1j * unknowns[:, 1, -PROBES:]) * turns
            unknowns[:, 0, -PROBES:], unknowns[:, 1, -PROBES:] = probes.real, probes.imag
            roots = tuple(root for position in positions for root in position.roots)
            total.take_at(t, positions[0]._replace(unknowns=unknowns, roots=roots))
        return total

    def _paths(self, part: Part) -> PathSolver:
        return PathSolver(part.system, self.counts[part.masters], self.precision)

    def _legs(self, leg: Leg) -> Iterator[tuple[PathSolver, Leg]]:
        for part in self.system.parts:
            paths, contour = self._paths(part), Contour(leg.solver.contour.curves[part.variables])
            solver = paths.on(contour, singular_points(part.system, contour))
            yield paths, leg._replace(solver=solver, state=_share(leg.state, part))

    def _joined(self, point: Point, states: Sequence[State]) -> State:
        columns = zip(*(state.probes.columns() for state in states), strict=True)
        probes = Probes.of([[c for own in column for c in own] for column in columns])
        return State(
            point,
            [master for state in states for master in state.masters],
            tuple(root for state in states for root in state.roots),
            Probes(probes.scaled * self._turns(), probes.exponent),
        )

    def _turns(self) -> np.ndarray:
        """Random phases [coefficient, probe], which are alike within a part.

        Parts on one contour draw the same random phases, so their probes could cancel where errors do not.
        """
        sizes = [sum(self.counts[part.masters]) for part in self.system.parts]
        return np.exp(2j * np.pi * np.random.default_rng(0).random((len(sizes), PROBES))).repeat(
            sizes, axis=0
        )


def _empty(system: SystemModel, point: Point) -> State:
    """The state of a part of which no order is needed."""
    return State(
        point, [[] for _ in system.masters], conventional_roots(system, point), Probes.random([], "")
    )


def _share(state: State, part: Part) -> State:
    rows = slice(sum(state.counts[: part.masters.start]), sum(state.counts[: part.masters.stop]))
    probes = Probes(state.probes.scaled[rows], state.probes.exponent)
    return State(state.point[part.variables], state.masters[part.masters], state.roots[part.roots], probes)
