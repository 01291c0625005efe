"""The true first orders in ε of the divisors and factors in terms, from their values at one point."""

import math
from collections.abc import Callable, Mapping

from flint import ctx

from gridder.algebra.exact import Point
from gridder.algebra.flint_state import one_at_a_time
from gridder.algebra.term_orders import lowest_of_masters, settled
from gridder.algebra.terms import Output, Term, parts_of, terms_among
from gridder.progress import stage
from gridder.solver.contour.precision import TWO_LIMB_DIGITS, Precision, decades_cancelled, decades_of
from gridder.solver.transport.limits import loops_of
from gridder.solver.transport.reseeding import CONFIRMED_DIGITS, planned_digits
from gridder.solver.transport.state_outputs import outputs_of_state
from gridder.solver.transport.sum_solver import path_solver
from gridder.systems import direct_sum
from gridder.systems.curves import curves_through, singular_curves
from gridder.systems.model import SystemModel, Values
from gridder.systems.points import nudged
from gridder.systems.selection import select
from gridder.systems.terms.values import DIGITS_PER_DECADE, Former, leading_order

_DIGITS_PER_ORDER = 8
"""A divisor that has not shown yet may have cancelled, so each further order is sought with more digits."""


@one_at_a_time()
def with_leading_orders(
    system: SystemModel, outputs: Mapping[str, Output], point: Callable[[], Point]
) -> Mapping[str, Output]:
    """The outputs, ready to be selected. ``point`` gives the place at which to look, if one is needed."""

    @stage("finding the orders in eps that the terms need")
    def leading(terms: Mapping[str, Term], orders: range) -> list[int | None]:
        selection, place = select(system, terms, orders), point()
        curves = singular_curves(system) | selection.denominators
        place = nudged(place) if curves_through(system, place, curves) else place
        decades = max(
            decades_of(place), 0, *(decades_cancelled(system.field.factors[k], place) for k in curves)
        )
        digits = TWO_LIMB_DIGITS + DIGITS_PER_DECADE * decades + _DIGITS_PER_ORDER * max(orders[-1], 0)
        # A boundary that was planned for a grid has digits to spare, and is to be its only flow.
        planned = min(
            planned_digits(part.system) or math.inf for part in direct_sum.parts_of(system).values()
        )
        keeps_boundary = not decades or CONFIRMED_DIGITS + DIGITS_PER_DECADE * decades <= planned < math.inf
        paths = path_solver(system, selection.counts, Precision(digits, keeps_boundary=keeps_boundary))
        state = paths.state_at(place)
        with ctx.workprec(paths.precision.bits):
            return [leading_order(orders, own) for own in outputs_of_state(system, selection, state)]

    costly = _masters_without_values(system)

    def is_cheap(factor: Term) -> bool:
        return all(costly.isdisjoint(part) for part in parts_of(factor))

    found = settled(outputs, lowest_of_masters, leading, is_cheap)
    Former(terms_among(found), 0)  # It refuses what has no Laurent series.
    return found


def _masters_without_values(system: SystemModel) -> set[int]:
    """The masters of the families with the most loops, if their boundaries are yet to be computed."""
    parts = [(part.system, part.masters) for part in direct_sum.parts_of(system).values()]
    most = max(loops_of(own) for own, _ in parts)
    return {
        master
        for own, masters in parts
        if own.regenerates and loops_of(own) == most
        if isinstance(own.boundary, Values) and not all(value.known_orders for value in own.boundary.masters)
        for master in range(len(system.masters))[masters]
    }
