"""``gridder eval --points``: a system at the points of a file.

The modules of datasets are imported late, as they would add 0.2 s to every ``gridder eval --at``.
"""

import json
import math
import shlex
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from gridder.cli.output import double_error, double_pair, values_object
from gridder.cli.selection_options import chosen_integrals, chosen_orders
from gridder.display.tables import values_table
from gridder.errors import InputError

if TYPE_CHECKING:
    from gridder.families.family_file import FamilyFile
    from gridder.grids.store.reader import StoredPoints
    from gridder.systems.model import SystemModel


def add_dataset_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--out", metavar="DATASET", help="with --points: keep the values in this folder or URL"
    )
    existing = parser.add_mutually_exclusive_group()
    existing.add_argument("--append", action="store_true", help="add the points to those in DATASET")
    existing.add_argument("--overwrite", action="store_true", help="start afresh, replacing DATASET")


def check_flags(arguments: Namespace) -> None:
    """Refuse what belongs to the other form of the command."""
    is_many = arguments.points is not None
    for flag in ("check",) if is_many else ("out", "append", "overwrite"):
        if getattr(arguments, flag):
            hint = "; `gridder verify` checks a dataset" * (flag == "check")
            raise InputError(f"--{flag} goes with {'--at' if is_many else '--points'}{hint}")


def run_points(source: "SystemModel | FamilyFile", arguments: Namespace) -> None:
    from gridder.families.sources import model_of
    from gridder.grids.points.card import card_for
    from gridder.grids.points.sample import read_sample
    from gridder.grids.run.many import computed, system_to_resume
    from gridder.systems.model import SystemModel

    variables = source.variables if isinstance(source, SystemModel) else source.request.family.field.variables
    if not variables:
        raise InputError(f"{source.name} has no variables, and so no points")
    # The points come first, as deriving a family takes long.
    sample, _ = read_sample(arguments.points, variables)
    system = system_to_resume(model_of(source), arguments.out, arguments.overwrite)
    selection = chosen_orders(arguments), chosen_integrals(arguments, system.outputs)
    card = card_for(system, sample, arguments.digits, *selection, arguments.regularised)
    card = replace(card, append=arguments.append)
    with computed(card, arguments.out, _resume_command(arguments), overwrite=arguments.overwrite) as dataset:
        if arguments.json:
            _print_json(dataset)
        elif arguments.out is None:
            _print_tables(dataset)


def _resume_command(arguments: Namespace) -> str:
    words = ["gridder", "eval", arguments.system]
    for flag in ("points", "digits", "integrals", "orders", "out", "workers", "scheduler"):
        if getattr(arguments, flag) is not None:
            words.append(f"--{flag}={getattr(arguments, flag)}")
    return shlex.join(words + ["--append"] * arguments.append + ["--regularised"] * arguments.regularised)


def _print_json(dataset: "StoredPoints") -> None:
    """Print point by point, so that the values never pile up in memory."""
    sys.stdout.write(f'{{"orders": {json.dumps(dataset.orders)}, "points": [')
    for number, point in enumerate(_points(dataset)):
        sys.stdout.write(", " * bool(number) + json.dumps(point))
    print("]}")


def _print_tables(dataset: "StoredPoints") -> None:
    for point in _points(dataset):
        print(", ".join(f"{name} = {text}" for name, text in point["at"].items()))
        table = point["integrals"] and values_table(point["orders"], point["integrals"], point["error"])
        print(*filter(None, (table, point.get("reason"))), sep="\n", end="\n\n")


def _points(dataset: "StoredPoints") -> Iterator[dict[str, Any]]:
    from gridder.grids.points.marks import divergences
    from gridder.grids.points.plan import PointPlan

    plan = PointPlan(dataset.plan_bytes())
    names = json.loads(plan.recipe)["coordinates"]
    for block in plan.blocks:
        region, others = dataset.nodes_of((block,)), plan.others(block)
        stored = dataset.read_values(region), dataset.read_errors(region), dataset.read_reasons(region)
        for index, (row, values, errors, reason) in enumerate(zip(plan.rows(block), *stored, strict=True)):
            rows = zip(dataset.integrals, values.tolist(), errors.tolist(), strict=True)
            finite = [row for row in rows if not math.isnan(row[2])]
            integrals = {name: [*map(double_pair, coefficients)] for name, coefficients, _ in finite}
            printed = values_object(
                dataset.orders, integrals, {name: double_error(e) for name, _, e in finite}
            )
            columns = {title: _plain(cells[index]) for title, cells in others.items()}
            extra = {"divergent": divergences(reason), "reason": reason, "columns": columns}
            yield {"at": dict(zip(names, row, strict=True)), **printed} | {
                k: v for k, v in extra.items() if v
            }


def _plain(cell: Any) -> Any:
    """A cell as JSON can hold it, which has no infinity."""
    return str(cell) if isinstance(cell, float) and math.isinf(cell) else cell
