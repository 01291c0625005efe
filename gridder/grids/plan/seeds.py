"""The seeds of a grid are the states at its root and at the places from which its lines start."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise

from gridder.grids.plan.chords import over_chords
from gridder.grids.plan.gridmap import Place, moved
from gridder.grids.plan.problem import Problem
from gridder.solver.contour.state import State
from gridder.solver.transport.grid_paths import carry, seed_at


def root_state(problem: Problem, place: Place, bent: bool = False) -> State:
    return seed_at(problem.system, problem.selection, problem.map.point(place), problem.seed_digits, bent)


def carried(problem: Problem, state: State, origin: Place, end: Place) -> State:
    if origin == end:
        return state
    if not problem.map.is_rational:
        return over_chords(problem, state, origin, end, problem.seed_digits)
    contour = problem.map.contour(origin, end)
    return carry(problem.system, state, contour, 0, [1], problem.seed_digits)[0]


def states_along(
    problem: Problem, state: State, start: Place, axis: int, stops: Sequence[Fraction]
) -> list[State]:
    """The states at regular places of a line, from that at ``start``."""
    t_seed = start[axis]
    if problem.map.is_rational:
        return carry(
            problem.system, state, problem.map.along(axis, start), t_seed, stops, problem.seed_digits
        )
    states = {t_seed: state}
    for side in outward(stops, t_seed):
        for a, b in pairwise([t_seed, *side]):
            states[b] = carried(problem, states[a], moved(start, axis, a), moved(start, axis, b))
    return [states[stop] for stop in stops]


def outward(stops: Sequence[Fraction], t_seed: Fraction) -> list[list[Fraction]]:
    """The stops on each side of the seed that has any, in the order of travel."""
    ordered = sorted(set(stops))
    return [
        side
        for side in ([t for t in ordered if t > t_seed], [t for t in ordered[::-1] if t < t_seed])
        if side
    ]
