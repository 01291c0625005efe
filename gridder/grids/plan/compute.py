"""The work of one task depends on its arguments alone, and gives the same bits every time."""

import warnings
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial
from itertools import product

import numpy as np

from gridder.errors import PrecisionError, PrecisionWarning
from gridder.grids.plan.curves import is_regular
from gridder.grids.plan.gridmap import Place, moved
from gridder.grids.plan.plan import GridPlan, Task
from gridder.grids.plan.problem import Problem, digits_for, read_recipe
from gridder.grids.store.layout import BlockIndex
from gridder.solver.contour.state import State
from gridder.solver.transport.evaluate import evaluate_selection
from gridder.solver.transport.grid_paths import SeededLine, carry, seed_at, sweep
from gridder.solver.transport.path_solver import IMPASSABLE
from gridder.systems.direct_sum import DirectSum
from gridder.systems.model import SystemModel

Values = tuple[np.ndarray, np.ndarray]
"""The complex values [..., integral, order] and their absolute errors [..., integral]."""

_STEPS = (
    (Fraction(1, 23), Fraction(1, 37), Fraction(1, 53)),
    (Fraction(1, 4001), Fraction(1, 9001), Fraction(1, 6007)),
)
"""The steps off a singular place, as shares of each coordinate. Primes keep them off simple curves."""
_MARGIN = 10
"""Two limits differ if they do by this multiple of their errors."""
_ANY_ERROR = 1e300
"""A tolerance that the first attempt meets."""


def compute_task(
    plan: GridPlan, system: SystemModel, task: Task, seed: bytes | None
) -> tuple[dict[str, bytes], dict[BlockIndex, Values]]:
    """The seeds that a task makes, and the blocks that it fills."""
    problem = read_recipe(system, plan.recipe)
    state = None
    if seed is not None and task.origin is not None:
        state = carried(problem, State.from_bytes(seed), task.origin, task.start)
    if task.blocks:
        values = values_along(problem, state, task.start, task.axis, task.stops, plan.root)
        if state is not None and isinstance(system, DirectSum) and not plan.axes[task.axis].panels:
            # The line shows the limit of a sum from one direction only.
            for node, place in enumerate(moved(task.start, task.axis, stop) for stop in task.stops):
                if not is_regular(problem.curves, place):
                    values[0][node], values[1][node] = values_at(problem, place)
        leading = (None,) * (len(plan.axes) - 1)
        return {}, {task.blocks[0]: (values[0][leading], values[1][leading])}
    if state is None:
        states = [root_state(problem, task.start)]
    else:
        contour, t_seed = problem.map.along(task.axis, task.start), task.start[task.axis]
        states = carry(system, state, contour, t_seed, task.stops, problem.seed_digits)
    return {name: state.to_bytes() for name, state in zip(task.seeds, states, strict=True)}, {}


def root_state(problem: Problem, place: Place, bent: bool = False) -> State:
    return seed_at(problem.system, problem.selection, problem.map.point(place), problem.seed_digits, bent)


def carried(problem: Problem, state: State, origin: Place, end: Place) -> State:
    if origin == end:
        return state
    contour = problem.map.contour(origin, end)
    return carry(problem.system, state, contour, 0, [1], problem.seed_digits)[0]


def values_along(
    problem: Problem,
    state: State | None,
    start: Place,
    axis: int,
    stops: Sequence[Fraction],
    root: Place | None = None,
) -> Values:
    """The outputs on a line, from the state at ``start``. A line inside a singular curve has no state."""
    if state is None:
        values, errors = zip(*(values_at(problem, moved(start, axis, stop)) for stop in stops), strict=True)
        return np.array(values), np.array(errors)
    approach = None if root is None or root == start else partial(problem.map.contour, root, start)
    return _swept(problem, SeededLine(state, problem.map.along(axis, start), start[axis], stops, approach))


def rough_values_along(
    problem: Problem, state: State | None, start: Place, axis: int, stops: Sequence[Fraction]
) -> Values:
    """The outputs on a line at the precision of its seed, with whatever errors that leaves."""
    if state is None:
        return values_along(problem, state, start, axis, stops)
    line = SeededLine(state, problem.map.along(axis, start), start[axis], stops)
    return sweep(problem.system, problem.selection, line, _ANY_ERROR, problem.seed_digits)


def values_at(problem: Problem, place: Place, other_path: bool = False) -> Values:
    """The outputs at one place, from the boundary. Those that diverge are NaN."""
    if isinstance(problem.system, DirectSum):
        return _sum_at(problem, place, other_path)
    selection, digits = problem.selection, digits_for(problem.node_tolerance)
    with warnings.catch_warnings(action="ignore", category=PrecisionWarning):  # The errors say as much.
        result = evaluate_selection(problem.system, selection, problem.map.point(place), digits, other_path)
    values = np.full((len(selection.names), len(selection.orders)), complex(np.nan, np.nan))
    errors = np.full(len(selection.names), np.nan)
    for row, name in enumerate(selection.names):
        if name not in result.divergent:
            values[row] = [complex(coefficient) for coefficient in result.integrals[name]]
            errors[row] = float(result.error[name]) + np.finfo(float).eps * np.abs(values[row]).max()
    return values, errors


def _swept(problem: Problem, line: SeededLine) -> Values:
    try:
        return sweep(problem.system, problem.selection, line, problem.node_tolerance, problem.branch_digits)
    except PrecisionError:
        # The error of a boundary with few digits is smooth, so interpolation does not magnify it.
        return sweep(problem.system, problem.selection, line, problem.tolerance / 2, problem.branch_digits)


def _sum_at(problem: Problem, place: Place, other_path: bool) -> Values:
    """A singular place is approached through the map, as only there do the poles of the parts cancel."""
    if is_regular(problem.curves, place):
        values, errors = values_along(problem, root_state(problem, place, other_path), place, 0, [place[0]])
        return values[0], errors[0]
    values, errors = _sum_limit(problem, place, _STEPS, other_path)
    if len(place) > 1:
        others, other_errors = _sum_limit(problem, place, _STEPS[::-1], other_path)
        has_none = ~(np.abs(values - others).max(axis=-1) <= _MARGIN * (errors + other_errors))
        values[has_none], errors[has_none] = complex(np.nan, np.nan), np.nan
    return values, errors


def _sum_limit(problem: Problem, place: Place, choices: Sequence[Place], other_path: bool) -> Values:
    """The limit of a sum from the first direction that can be taken, among some choices of steps."""
    refusal: Exception = PrecisionError("no regular place was found beside a singular one")
    for near in (near for near in _beside(place, choices) if is_regular(problem.curves, near)):
        try:
            state, contour = root_state(problem, near, other_path), problem.map.contour(near, place)
            values, errors = _swept(problem, SeededLine(state, contour, 0, [1]))
            return values[0], errors[0]
        except IMPASSABLE as error:
            refusal = error
    raise refusal


def _beside(place: Place, choices: Sequence[Place]) -> Iterator[Place]:
    for steps in choices:
        for signs in product((-1, 1), repeat=len(place)):
            yield tuple(
                x + sign * step * (x or -1) for x, sign, step in zip(place, signs, steps, strict=False)
            )
