"""Many hops x(t) = a + t·(b - a) in one call, since Python would take longer than their segments do."""

import math
from typing import NamedTuple

from gridder.jit import kernel
from gridder.solver.chebyshev.coefficients import place, run_tape
from gridder.solver.chebyshev.collocation import Workspace, advance
from gridder.solver.chebyshev.complex_lanes import Array, Limbs
from gridder.solver.chebyshev.excess import measure_excess
from gridder.solver.chebyshev.program import Schedule
from gridder.solver.chebyshev.rule import Rule
from gridder.solver.chebyshev.tape import Tape


class Ways(NamedTuple):
    """Hops in the order in which they are taken. One may start where an earlier one ends."""

    sources: Array
    targets: Array
    """This and ``sources`` are indices among the states."""
    steps: Array
    """The differences b - a, as [hop, variable, re or im, limb]."""
    cuts: Array
    """The ends of the segments, as [hop, end]. They rise from 0 to 1, or are NaN if there is no way."""


class HopEquations(NamedTuple):
    tape: Tape
    plan: Schedule
    rule: Rule
    bounds: Array
    """The first unknown of each master, and the end of the last one's."""
    cut_off: float
    tolerated: float
    """The largest excess that a segment may have."""
    suspect_growth: float


class HopRoom(NamedTuple):
    curves: Array
    """The lines and their slopes as ``place`` takes them, with denominators of 1."""
    span: Array
    sheets: Array
    before: Array
    """The state at the start of a segment."""
    found: Array
    no_slots: Array
    phases: Array
    shakes: Array


@kernel
def take_hops(
    states: tuple[Array, Array, Array],
    ways: Ways,
    equations: HopEquations,
    work: Workspace,
    room: HopRoom,
    like: Limbs,
) -> None:
    """Fill the targets among the ``states``: variables, unknowns and roots. A rejected hop ends in NaN."""
    variables, unknowns, roots = states
    count = variables.shape[1]
    for hop in range(len(ways.sources)):
        source, target = ways.sources[hop], ways.targets[hop]
        for variable in range(count):
            _copy(room.curves[variable, 0, 0], variables[source, variable])
            _copy(room.curves[variable, 0, 1], ways.steps[hop, variable])
            _copy(room.curves[count + variable, 0, 0], ways.steps[hop, variable])
        for unknown in range(unknowns.shape[1]):
            _copy(unknowns[target, unknown], unknowns[source, unknown])
        for root in range(roots.shape[1]):
            roots[target, root] = roots[source, root]
        cuts, end = ways.cuts[hop], 0
        holds = cuts[0] == 0 and not math.isnan(unknowns[source, 0, 0, 0])
        while holds and cuts[end] < 1:
            end += 1
            room.span[0, 0, 0] = (cuts[end] + cuts[end - 1]) / 2
            room.span[1, 0, 0] = room.span[2, 0, 0] = (cuts[end] - cuts[end - 1]) / 2
            holds = _segment(unknowns[target], roots[target], equations, work, room, 37 * target + end, like)
        for unknown in range(0 if holds else unknowns.shape[1]):
            unknowns[target, unknown, 0, 0] = math.nan


@kernel
def _segment(
    state: Array,
    roots: Array,
    equations: HopEquations,
    work: Workspace,
    room: HopRoom,
    salt: int,
    like: Limbs,
) -> bool:
    """Advance a state over the segment in ``room``, and say whether that is accepted."""
    for unknown in range(len(state)):
        _copy(room.before[unknown], state[unknown])
        for part in range(2):
            for row in range(state.shape[2]):
                state[unknown, part, row] = 0.0
    for root in range(len(roots)):
        room.sheets[0, root] = roots[root]
    shakes, phases = (
        room.shakes[salt % (len(room.shakes) // 2) :],
        room.phases[salt % (len(room.phases) // 2) :],
    )
    place(work.coefficients, equations.rule.nodes, room.span, room.curves, room.no_slots, shakes, like)
    run_tape(work.coefficients, equations.tape, room.sheets, True, like)
    advance(work, equations.plan, equations.rule, room.before, state, phases, like)
    measure_excess(room.found, work, equations.bounds, room.before, state, equations.cut_off)
    for root in range(len(roots)):
        roots[root] = room.sheets[-1, root]
    falling, flat, growth = room.found[0], room.found[1], room.found[2]
    return bool(
        falling <= equations.tolerated and flat <= equations.tolerated and growth < equations.suspect_growth
    )


@kernel
def _copy(target: Array, source: Array) -> None:
    for row in range(target.shape[0]):
        for column in range(target.shape[1]):
            target[row, column] = source[row, column]
