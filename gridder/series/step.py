"""One step between regular points by a power series, at any precision."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from flint import acb, arb

from gridder.series.chart import Chart, distance
from gridder.series.effort import radius_around, with_enough_terms
from gridder.series.local import LocalEquations
from gridder.series.matching import Values, match_state, with_errors
from gridder.series.pullback import pull_back
from gridder.systems.exact import Exact, Point
from gridder.systems.model import System
from gridder.transport.contour import Contour
from gridder.transport.singular import singular_points
from gridder.transport.state import State


def power_step(
    system: System,
    counts: Sequence[int],
    contour: Contour,
    t_from: Exact,
    t_to: Exact,
    state: State,
    digits: int,
) -> State:
    """The state at ``t_to``, which lies within half the radius of convergence around ``t_from``."""
    t_from, t_to = Exact.of(t_from), Exact.of(t_to)
    if t_from == t_to:
        return state
    centre = (t_from + t_to) / 2
    reach = distance(centre, t_to)
    radius = radius_around(centre, singular_points(system, contour), reach * 2**20)
    if 2 * reach > radius:
        raise ValueError(f"the step from t = {t_from} to {t_to} is too long for one series")
    pullback = pull_back(system, contour, tuple(counts))

    def attempt(terms: int) -> tuple[State, float]:
        chart = Chart(system, contour, centre, t_from, state.roots)
        matched = match_state(LocalEquations(pullback, chart), state, digits, terms)
        x = -chart.reach
        values, *probes = (
            [[f(x) for f in own] for own in masters] for masters in (matched.masters, *matched.probes)
        )
        errors = [
            [tail + value.rad() for tail, value in zip(*own, strict=True)]
            for own in zip(matched.samples.tails, values, strict=True)
        ]
        roots = [chart.roots((index,)).up_to(terms)(x) for index in range(len(state.roots))]
        return _state(contour.at(t_to), values, roots, with_errors(probes, errors, seed=2)), matched.lacking

    return with_enough_terms(attempt, digits, reach, radius)


def _state(point: Point, values: Values, roots: Sequence[acb], probes: Sequence[Values]) -> State:
    columns = [[c for master in probe for c in master] for probe in probes]
    mantissa, power = max((c.abs_upper() for column in columns for c in column), default=arb(0)).man_exp()
    exponent = int(power) + mantissa.bit_length()
    unit = arb((1, -exponent))
    scaled = np.array([[complex(c * unit) for c in column] for column in columns], dtype=complex).T
    masters = [[value.mid() for value in master] for master in values]
    return State(point, masters, tuple(complex(root / abs(root)) for root in roots), scaled, exponent)
