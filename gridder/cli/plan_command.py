"""``gridder plan``: show the nodes and contours of a card, and predict their cost."""

import argparse
import math
import time
from collections.abc import Iterator

from gridder.cli.worker_options import add_worker_arguments
from gridder.cluster.settings import read_settings
from gridder.display.tables import table
from gridder.errors import InputError
from gridder.grids.plan.forecast import Forecast, measure
from gridder.grids.plan.plan import GridPlan
from gridder.grids.plan.planner import make_plan
from gridder.grids.plan.problem import read_recipe
from gridder.grids.points.card import PointCard
from gridder.grids.points.card_file import load_any_card
from gridder.grids.points.planner import plan_points
from gridder.progress import duration
from gridder.solver.transport.warm_up import warm_up

_WORKERS = (2, 16, 64, 256)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("card", metavar="CARD", help="a run card, or the name of a bundled one")
    parser.add_argument(
        "--plot",
        nargs="?",
        const="",
        metavar="FILE",
        help="draw the tree of contours (default: NAME-tree.png)",
    )
    add_worker_arguments(parser, "one for each core, if the work is long")


def run(arguments: argparse.Namespace) -> None:

    card = load_any_card(arguments.card)
    read_settings(card.cluster)
    if isinstance(card, PointCard):
        if arguments.plot is not None:
            raise InputError("--plot draws the tree of a grid, and this card has points")
        print(table(list(_point_shape(card))))
        return
    picture = None if arguments.plot is None else arguments.plot or f"{card.name}-tree.png"
    if picture:
        # Matplotlib takes 0.3 s to import.
        from gridder.grids.inspection.tree_picture import tree_figure
        from gridder.reading.picture_path import check_target

        check_target(picture)

    warm_up()
    begin = time.process_time()
    plan = make_plan(card)
    planning = time.process_time() - begin
    print(table([("system", card.system.name), *_shape(plan)]), flush=True)
    print(f"\n{_costs(measure(plan, card.system), planning)}")
    if picture:
        tree_figure(plan, read_recipe(card.system, plan.recipe).curves).savefig(picture)
        print(f"\n{picture}")


def _shape(plan: GridPlan) -> Iterator[tuple[str, str]]:
    layout = plan.layout()
    orders = ", ".join(map(str, layout.orders))
    yield "outputs", f"{_count(len(layout.integrals), 'integral')} at orders {orders}"
    yield "tolerance", f"{layout.attributes['tolerance']:g}"
    for axis, shown in zip(plan.axes, plan.chart.outline, strict=True):
        nodes, panels = _count(axis.size, "node"), _count(len(axis.panels), "panel")
        size = nodes if not axis.panels else panels if plan.is_sparse else f"{nodes} in {panels}"
        size += f" and {_count(len(axis.gaps) + 1, 'cell')}" if shown is not axis else ""
        yield f"axis {shown.name}", f"{size} from {shown.low:.12g} to {shown.high:.12g}"
    yield from (("gap", note) for note in plan.notes)
    if plan.is_sparse:
        yield "patches", f"{plan.patch_count}, each of which finds its own nodes, up to {plan.block_length}"
        return
    yield "nodes", str(math.prod(layout.shape))
    branches = _count(sum(bool(task.blocks) for task in plan.tasks), "branch", "es")
    yield "contours", f"{len(plan.tasks)}, with {_count(len(plan.trunks), 'trunk')} and {branches}"


def _point_shape(card: PointCard) -> Iterator[tuple[str, str]]:

    problem = card.problem
    plan = plan_points(problem, card.recipe, card.sample)
    (batch,), orders = plan.batches, ", ".join(map(str, problem.selection.orders))
    yield "system", card.system.name
    yield "outputs", f"{_count(len(problem.selection.names), 'integral')} at orders {orders}"
    yield "tolerance", f"{problem.tolerance:g}"
    yield "points", f"{plan.count} in {_count(len(plan.blocks), 'block')}"
    yield "anchors", f"{sum(map(len, batch.heads + batch.trunks))} in {_count(len(batch.heads), 'region')}"
    yield "size", f"about {plan.count * problem.node_bytes / 1e6:.3g} MB of values"


def _count(number: int, noun: str, ending: str = "s") -> str:
    return f"{number} {noun}{ending * (number != 1)}"


def _costs(forecast: Forecast, planning: float) -> str:
    costs = [
        (
            "size",
            f"about {forecast.size / 1e6:.3g} MB" if forecast.size < 1e9 else f"{forecast.size / 1e9:.3g} GB",
        ),
        ("planning", f"{_time(planning)} on one worker"),
        ("contours", f"about {_time(forecast.total)} on one worker, from a timed sample"),
        ("critical path", _time(forecast.critical_path)),
    ]
    rows = [("workers", "predicted time", "speed-up")]
    for workers in _WORKERS:
        seconds = forecast.duration(workers)
        rows.append((str(workers), _time(seconds), f"{forecast.total / seconds:.1f}"))
    return f"{table(costs)}\n\n{table(rows)}"


def _time(seconds: float) -> str:

    return f"{seconds:.2g} s" if seconds < 10 else duration(seconds)
