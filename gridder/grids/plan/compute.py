"""The work of one task depends on its arguments alone, and gives the same bits every time."""

import warnings
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import compress, cycle, pairwise, product

import numpy as np
from flint import fmpq_poly

from gridder.algebra.exact import Point
from gridder.errors import PrecisionError, PrecisionWarning
from gridder.grids.plan.chords import hop_along, on_curves, outputs_at, over_chords, place_on
from gridder.grids.plan.curves import is_regular
from gridder.grids.plan.gridmap import Place, moved
from gridder.grids.plan.plan import GridPlan, Task
from gridder.grids.plan.problem import Problem, digits_for, read_recipe
from gridder.grids.plan.rational_lines import rational_line
from gridder.grids.store.formula import Formula
from gridder.grids.store.formula_symbols import Operand, symbols
from gridder.grids.store.layout import BlockIndex
from gridder.solver.contour.curve import Contour, Curve
from gridder.solver.contour.precision import DIFFERENCE_MARGIN, TWO_LIMB_DIGITS
from gridder.solver.contour.state import State
from gridder.solver.transport.evaluate import evaluate_selection
from gridder.solver.transport.grid_paths import SeededLine, carry, seed_at, seed_with, sweep, vanishing_scales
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
_BITS_PER_DIGIT = 64
"""A limit comes within three times its digits of a curve, which may vanish to the sixth order."""
_FINER_HOPS = (43, 58)
"""The digits of three and of four limbs, at which a line is repeated where its outputs cancel."""
_FEW_NODES = 2
"""So many nodes are cheaper to repeat one by one."""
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
        stops = plan.chart.branch(plan.line_at(task.blocks[0][-2::-1]), task.stops)
        values = blank(problem, len(task.stops))
        if rows := [*stops]:
            found = values_along(problem, state, task.start, task.axis, [*stops.values()], plan.root)
            values[0][rows], values[1][rows] = found
        if state is not None and isinstance(system, DirectSum) and not plan.axes[task.axis].panels:
            # The line shows the limit of a sum from one direction only.
            for node, stop in stops.items():
                if not is_regular(problem.curves, place := moved(task.start, task.axis, stop)):
                    values[0][node], values[1][node] = values_at(problem, place)
        leading = (None,) * (len(plan.axes) - 1)
        return {}, {task.blocks[0]: (values[0][leading], values[1][leading])}
    if state is None:
        states = [root_state(problem, task.start)]
    else:
        states = states_along(problem, state, task.start, task.axis, task.stops)
    return {name: state.to_bytes() for name, state in zip(task.seeds, states, strict=True)}, {}


def blank(problem: Problem, count: int) -> Values:
    """The NaN that a stop holds where its cell does not exist."""
    shape = count, len(problem.selection.names), len(problem.selection.orders)
    return np.full(shape, complex(np.nan, np.nan)), np.full(shape[:2], np.nan)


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
    for side in _outward(stops, t_seed):
        for a, b in pairwise([t_seed, *side]):
            states[b] = carried(problem, states[a], moved(start, axis, a), moved(start, axis, b))
    return [states[stop] for stop in stops]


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
        return _stacked(values_at(problem, moved(start, axis, stop)) for stop in stops)
    if not problem.map.is_rational:
        return values_on(problem, state, _line(start, axis), start[axis], stops, root=root)
    approach = None if root is None or root == start else partial(problem.map.contour, root, start)
    return _swept(problem, SeededLine(state, problem.map.along(axis, start), start[axis], stops, approach))


def rough_values_along(
    problem: Problem, state: State | None, start: Place, axis: int, stops: Sequence[Fraction]
) -> Values:
    """The outputs on a line at the precision of its seed, with whatever errors that leaves."""
    if state is None:
        return values_along(problem, state, start, axis, stops)
    if not problem.map.is_rational:
        return values_on(problem, state, _line(start, axis), start[axis], stops, rough=True)
    return _swept(problem, SeededLine(state, problem.map.along(axis, start), start[axis], stops), rough=True)


def values_on(
    problem: Problem,
    state: State,
    path: Formula,
    t_seed: Fraction,
    stops: Sequence[Fraction],
    rough: bool = False,
    root: Place | None = None,
) -> Values:
    """The outputs on any path t ↦ coordinates, from the state at ``t_seed``.

    A path whose image is a rational curve is one contour. Any other is followed on chords.
    """
    grid_map, origin = problem.map, root and problem.map.point(root)
    approach = partial(Contour.line, origin, state.point) if origin and origin != state.point else None

    def swept(contour: Contour, t: Fraction, stops: Sequence[Fraction]) -> Values:
        return _swept(problem, SeededLine(state, contour, t, stops, approach), rough)

    line = rational_line(grid_map.formula.after(path), [t_seed, *stops], grid_map.bits)
    if line and grid_map.is_rational and path.is_rational and line[0].at(t_seed) == state.point:
        return swept(line[0], t_seed, stops)
    places = {t: place_on(path, t) for t in (t_seed, *stops)}
    points = {t: grid_map.point(places[t]) for t in stops}
    singular = set(compress(points, on_curves(problem, [*points.values()])))
    regular = [t for t in points if t not in singular]
    found = {t: values_at(problem, places[t]) for t in singular}
    if line and regular:
        tau_seed, *taus = (place_on(line[1], t)[0] for t in (t_seed, *regular))
        along = swept(_through(line[0], tau_seed, state.point), tau_seed, taus)
        found |= zip(regular, zip(*along, strict=True), strict=True)
    elif regular:
        scale = vanishing_scales(problem.system, problem.selection, state, origin) if origin else state.scale
        for side in _outward(regular, t_seed):
            way, first = [t_seed, *side], min(problem.branch_digits, TWO_LIMB_DIGITS)
            for digits in (first, *_FINER_HOPS):
                seed = state if digits == first else seed_with(problem.system, state, digits, approach)
                ahead = [points[t] for t in way[1:]]
                positions = [*hop_along(problem, seed, [places[t] for t in way], ahead, digits)]
                outputs = zip(way[1:], *outputs_at(problem, ahead, positions, scale), strict=True)
                found |= {t: (value, error) for t, value, error, is_met in outputs if is_met or rough}
                if len(missed := [t for t in side if t not in found]) <= _FEW_NODES:
                    break
                way = way[: way.index(missed[-1]) + 1]
        for t in (t for t in regular if t not in found):
            (value,), (error,) = swept(Contour.line(state.point, points[t]), Fraction(0), [Fraction(1)])
            found[t] = value, error
    return _stacked(found[t] for t in stops)


def values_at(problem: Problem, place: Place, other_path: bool = False) -> Values:
    """The outputs at one place, from the boundary. Those that diverge are NaN."""
    if not problem.map.is_rational and on_curves(problem, [problem.map.point(place)])[0]:
        return _limit_at(problem, place, other_path)
    return _values_at(problem, place, other_path)


def values_from(problem: Problem, root: Place, place: Place) -> Values:
    """The outputs at the end of a bent path to the root, and of a slanted line from there.

    The line stays in the grid, for which the boundary's digits were planned. One in the variables may not.
    """
    if place == root or not is_regular(problem.curves, place):
        return values_at(problem, place, other_path=True)
    line = SeededLine(root_state(problem, root, bent=True), problem.map.contour(root, place), 0, [1])
    values, errors = sweep(
        problem.system, problem.selection, line, problem.tolerance / 10, problem.branch_digits
    )
    return values[0], errors[0]


def _values_at(problem: Problem, place: Place, other_path: bool) -> Values:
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


def _swept(problem: Problem, line: SeededLine, rough: bool = False) -> Values:
    if rough:
        return sweep(problem.system, problem.selection, line, _ANY_ERROR, problem.seed_digits)
    try:
        return sweep(problem.system, problem.selection, line, problem.node_tolerance, problem.branch_digits)
    except PrecisionError:
        # The error of a boundary with few digits is smooth, so interpolation does not magnify it.
        return sweep(problem.system, problem.selection, line, problem.tolerance / 2, problem.branch_digits)


def _sum_at(problem: Problem, place: Place, other_path: bool) -> Values:
    """A singular place is approached through the map, as only there do the poles of the parts cancel."""
    if not problem.map.is_rational or is_regular(problem.curves, place):
        state = root_state(problem, place, other_path)
        here = (
            problem.map.along(0, place) if problem.map.is_rational else Contour.line(state.point, state.point)
        )
        values, errors = _swept(problem, SeededLine(state, here, place[0], [place[0]]))
        return values[0], errors[0]
    values, errors = _sum_limit(problem, place, _STEPS, other_path)
    if len(place) > 1:
        others, other_errors = _sum_limit(problem, place, _STEPS[::-1], other_path)
        has_none = ~(np.abs(values - others).max(axis=-1) <= DIFFERENCE_MARGIN * (errors + other_errors))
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


def _limit_at(problem: Problem, place: Place, other_path: bool) -> Values:
    """The limit at a singular place of a formula, from three places that close in on it.

    A rounded point is never quite on the curve. An output that has a limit approaches it at least like the
    square root of the distance, so its last step bounds its error.
    """
    digits = digits_for(problem.node_tolerance)
    finer = replace(problem, map=replace(problem.map, bits=problem.map.bits + _BITS_PER_DIGIT * digits))
    for near in _beside(place, _STEPS):
        shares = (Fraction(1, 10 ** (power * digits)) for power in (1, 2, 3))
        places = [tuple(x + (y - x) * share for x, y in zip(place, near, strict=True)) for share in shares]
        if _are_real_and_regular(finer, places):
            values, errors = _stacked(_values_at(finer, each, other_path) for each in places)
            sizes, (first, last) = (
                np.abs(values).max(axis=(0, 2)),
                np.abs(np.diff(values, axis=0)).max(axis=2),
            )
            error = last + errors[1:].sum(axis=0)
            has_limit = last <= np.maximum(first / 100, problem.node_tolerance * sizes) + errors.sum(axis=0)
            return np.where(has_limit[:, None], values[-1], complex(np.nan, np.nan)), np.where(
                has_limit, error, np.nan
            )
    raise PrecisionError("no regular place was found beside a singular one")


def _are_real_and_regular(problem: Problem, places: Sequence[Place]) -> bool:
    try:
        return not any(on_curves(problem, [problem.map.point(place) for place in places]))
    except ZeroDivisionError:
        return False


def _through(contour: Contour, t: Fraction, point: Point) -> Contour:
    """A contour shifted onto its seed. They are rounded apart, and the gap would be an unseen error."""
    shifts = (x - y for x, y in zip(point, contour.at(t), strict=True))
    pairs = zip(contour.curves, shifts, strict=True)
    return Contour([curve + Curve(fmpq_poly([x.re]), fmpq_poly([x.im])) for curve, x in pairs])


def _line(start: Place, axis: int) -> Formula:
    coordinates: list[Operand] = [*start[:axis], *symbols("t"), *start[axis + 1 :]]
    return Formula.of(["t"], {f"x{k}": x for k, x in enumerate(coordinates)})


def _outward(stops: Sequence[Fraction], t_seed: Fraction) -> list[list[Fraction]]:
    """The stops on each side of the seed that has any, in the order of travel."""
    ordered = sorted(set(stops))
    return [
        side
        for side in ([t for t in ordered if t > t_seed], [t for t in ordered[::-1] if t < t_seed])
        if side
    ]


def _stacked(each: Iterable[Values]) -> Values:
    values, errors = zip(*each, strict=True)
    return np.array(values), np.array(errors)


def _beside(place: Place, choices: Sequence[Place]) -> Iterator[Place]:
    for steps in choices:
        for signs in product((-1, 1), repeat=len(place)):
            yield tuple(
                x + sign * step * (x or -1) for x, sign, step in zip(place, signs, cycle(steps), strict=False)
            )
