"""The lines of a grid go straight over weak poles, A = ε R/(t - τ) + ..., with no detour.

At such a pole a solution is either analytic or has a logarithm, which shows in the error of the segment.
The pole is then passed like any other singular point.
"""

from collections.abc import Sequence

from flint import fmpq

from gridder.algebra.exact import Exact
from gridder.solver.contour.position import Position
from gridder.solver.transport.controller import StepController
from gridder.solver.transport.legs import Leg
from gridder.solver.transport.path_solver import PathSolver
from gridder.solver.transport.readout import Readout
from gridder.solver.transport.reseeding import is_proven
from gridder.systems.curves import weak_curves
from gridder.systems.direct_sum import DirectSum


def _weak_poles(leg: Leg, stops: Sequence[fmpq]) -> list[fmpq]:
    """The poles on the way to ascending stops that the leg's stepper may try to cross."""
    solver, system = leg.solver, leg.solver.system
    if not solver.contour.is_real or isinstance(system, DirectSum) or not solver.stepper.admits_pole(0):
        return []
    weak = {id(system.field.factors[index]) for index in weak_curves(system)}
    low, high = min(stops[0], leg.t), max(stops[-1], leg.t)
    poles = [
        point
        for point in solver.obstacles
        if point.is_real and low < point.location.re < high and not point.at_infinity
        if [(id(curve) in weak, order) for curve, order in point.curves] == [(True, 1)]
    ]
    if not poles or not is_proven(system, solver.contour, poles, low, high):
        return []
    return [point.location.re for point in poles]


def read_over_poles(paths: PathSolver, leg: Leg, stops: Sequence[fmpq]) -> Readout:
    """Do what ``PathSolver.read`` does, but cross the weak poles."""
    if not (poles := _weak_poles(leg, stops)):
        return paths.read(leg, stops)
    solver, readout = leg.solver, leg.solver.readout(stops)
    controller = StepController(solver.stepper, [point.location for point in solver.obstacles], poles)
    readout.take_at(leg.t, leg.state)
    for sign in (1, -1):
        position: Position = leg.state
        t, ahead = leg.t, [stop for stop in stops[::sign] if (stop - leg.t) * sign > 0]
        if ahead:
            paths.look_beyond(leg, ahead)
        while ahead := [stop for stop in ahead if (stop > t if sign > 0 else stop < t)]:
            obstacle = controller.surroundings.next_real(t, sign > 0)
            free = [stop for stop in ahead if obstacle is None or (stop < obstacle) == (sign > 0)]
            if free and controller.poles:
                position, reached = controller.run(position, Exact(t), Exact(free[-1]), readout)
                t = reached.re
            else:
                passed = ahead[:1] if controller.poles else ahead
                position, t = paths.follow(leg._replace(t=t), position, passed, readout), passed[-1]
    return readout
