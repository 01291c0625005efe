"""The outputs J_k = Σ c_jp f_j(k - p) from a state at a regular point, in ball arithmetic."""

from itertools import accumulate

from flint import acb

from gridder.solver.contour.probes import stated_error_of_balls
from gridder.solver.contour.state import State
from gridder.solver.series.generalised import ball_around_zero
from gridder.solver.transport.formed import OnSheet, formed_balls
from gridder.systems.model import SystemModel
from gridder.systems.selection import FormedSelection, Selection


def outputs_of_state(system: SystemModel, selection: Selection, state: State) -> list[list[acb]]:
    """The outputs [integral][order] at flint's working precision, with the stated error as the radius."""
    place, linear = OnSheet(system, state.point, state.roots), selection.linear
    columns = [[c for master in state.masters for c in master], *state.probes.columns()]
    firsts, outputs = [0, *accumulate(state.counts)], []
    for expansion in linear.expansions:
        coefficients = {key: place.value(function) for key, function in expansion.items()}
        orders = []
        for k in linear.orders:
            terms = [
                (c, firsts[master] + k - power) for (master, power), c in coefficients.items() if power <= k
            ]
            value, *probes = (sum((c * column[n] for c, n in terms), acb(0)) for column in columns)
            orders.append(value + ball_around_zero(stated_error_of_balls(probes)))
        outputs.append(orders)
    return formed_balls(selection, outputs, place) if isinstance(selection, FormedSelection) else outputs
