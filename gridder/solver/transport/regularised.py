"""Evaluation in dimensional regularisation, whose orders in ε are known only once the point is reached."""

from collections.abc import Callable
from dataclasses import replace

from gridder.errors import InputError
from gridder.solver.series.regularised import MoreOrders, Regularised
from gridder.solver.transport.evaluation import Evaluation
from gridder.systems.model import SystemModel
from gridder.systems.selection import (
    FormedSelection,
    Selection,
    last_determined,
    needed_counts,
    orders_lacking,
)


def regularised_values(
    system: SystemModel,
    selection: Selection,
    has_default_orders: bool,
    compute: Callable[[Selection], Evaluation],
) -> Evaluation:
    """Compute regularised limits. Default orders reach down to the limits' first pole, and up as far as the
    boundary determines them.
    """
    if isinstance(selection, FormedSelection):
        return compute(replace(selection, is_regularised=True))
    chosen = Regularised(selection.names, selection.orders, selection.combinations, selection.counts)
    while True:
        try:
            result = compute(chosen)
            return _without_leading_zeros(result, min(selection.orders)) if has_default_orders else result
        except MoreOrders as more:
            chosen = _deepened(system, chosen, more, has_default_orders)


def _deepened(system: SystemModel, chosen: Regularised, more: MoreOrders, may_change: bool) -> Regularised:
    highest = max(chosen.orders)
    lacking = orders_lacking(system, needed_counts(system, chosen.combinations, highest + more.extra))
    lacking = max(lacking, highest + more.extra - last_determined(system, chosen.combinations))
    orders = (
        tuple(range(min(chosen.orders) - more.poles, highest - lacking + 1)) if may_change else chosen.orders
    )
    if lacking and not (may_change and orders):
        raise InputError(
            f"the regularised limit at eps^{highest} needs {lacking} more order(s) than the boundary and "
            f"the matrices of {system.name} give; ask for lower orders or fewer integrals"
        )
    counts = needed_counts(system, chosen.combinations, max(orders) + more.extra)
    return replace(chosen, orders=orders, counts=counts, extra=more.extra)


def _without_leading_zeros(result: Evaluation, usual: int) -> Evaluation:
    """Drop those leading orders below the ``usual`` first one at which every integral vanishes."""
    first = 0
    while result.orders[first] < min(usual, result.orders[-1]) and not any(v[first] for v in result.values()):
        first += 1
    exact = {name: each._replace(values=each.values[first:]) for name, each in result._exact.items()}
    return replace(result, orders=result.orders[first:], _exact=exact)
