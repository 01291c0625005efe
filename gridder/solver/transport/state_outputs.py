"""The outputs J_k = Σ c_jp f_j(k - p) from a state at a regular point, in ball arithmetic."""

import math
from collections.abc import Mapping
from itertools import accumulate

from flint import acb

from gridder.algebra.exact import Point, value_at
from gridder.algebra.functions import Algebraic
from gridder.solver.contour.probes import stated_error_of_balls
from gridder.solver.contour.sheets import precise_roots
from gridder.solver.contour.state import State
from gridder.solver.series.generalised import ball_around_zero
from gridder.solver.series.pullback import split_by
from gridder.systems.model import SystemModel
from gridder.systems.selection import Selection


def outputs_of_state(system: SystemModel, selection: Selection, state: State) -> list[list[acb]]:
    """The outputs [integral][order] at flint's working precision, with the stated error as the radius."""
    generators = dict(
        zip(
            sorted(system.field.squares),
            [*precise_roots(system, state.point, state.roots), acb(0, 1)],
            strict=True,
        )
    )
    columns = [[c for master in state.masters for c in master], *state.probes.columns()]
    firsts, outputs = [0, *accumulate(state.counts)], []
    for expansion in selection.expansions:
        coefficients = {key: _value(function, state.point, generators) for key, function in expansion.items()}
        orders = []
        for k in selection.orders:
            terms = [
                (c, firsts[master] + k - power) for (master, power), c in coefficients.items() if power <= k
            ]
            value, *probes = (sum((c * column[n] for c, n in terms), acb(0)) for column in columns)
            orders.append(value + ball_around_zero(stated_error_of_balls(probes)))
        outputs.append(orders)
    return outputs


def _value(function: Algebraic, point: Point, generators: Mapping[int, acb]) -> acb:
    """A function at a point. The coefficient of each product of the roots and of i is exact."""
    total = acb(0)
    for indices, polynomial in split_by(function.numerator, list(generators)):
        total += math.prod((generators[index] for index in indices), start=value_at(polynomial, point).ball())
    for index, power in function.denominator.items():
        total /= value_at(function.field.factors[index], point).ball() ** power
    return total
