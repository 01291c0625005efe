"""``gridder info``: show what a dataset holds, and how far its run has come."""

import argparse
import textwrap
from collections.abc import Iterator
from typing import Any

from gridder.cli.output import print_json
from gridder.display.tables import table
from gridder.grids.store.axes import Axis
from gridder.grids.store.coordinates import CoordinateMap
from gridder.grids.store.reader import open_stored
from gridder.grids.store.summary import summarise
from gridder.progress import duration
from gridder.storage.location import Location, locate

_DAMAGE_SHOWN = 10


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("grid", metavar="GRID", help="a folder or an fsspec URL")
    parser.add_argument("--json", action="store_true", help="print one JSON object, with the card in it")


def run(arguments: argparse.Namespace) -> None:

    location = locate(arguments.grid)
    facts = summarise(location)
    if arguments.json:
        print_json(facts)
        return
    rows = [("grid", str(location)), *_progress(facts)]
    if "blocks" in facts:
        rows += _contents(facts, location)
    print(table(rows))


def _progress(facts: dict[str, Any]) -> Iterator[tuple[str, str]]:

    state = facts["state"]
    if "blocks" in facts:
        done, total = facts["blocks"]["done"], facts["blocks"]["total"]
        state += f", {done} of {total} blocks ({100 * done // total}%)"
    if facts["state"] == "running" and facts.get("seconds_left") is not None:
        state += f", about {duration(facts['seconds_left'])} left"
    if facts["state"] == "unfinished":
        state += "; `gridder run` with its card, or the command that made it, resumes it"
    yield "state", state
    for run in facts["runs"]:
        yield "at work", f"{run['claim'].replace('-', ' ')} in process {run['pid']} on {run['host']}"
    for message in facts.get("damage", [])[:_DAMAGE_SHOWN]:
        yield "damage", message


def _contents(facts: dict[str, Any], location: Location) -> Iterator[tuple[str, str]]:

    yield "system", f"{facts['system']} ({facts['system_hash'][:12]})"
    if "batches" in facts:
        count = len(facts["batches"])
        yield "points", f"{facts['batches'][-1]}" + (f" in {count} batches" if count > 1 else "")
        yield "columns", " ".join(facts["columns"])
    grid = open_stored(location)
    cells = CoordinateMap.from_json(grid.attributes["map"]).cells if "axes" in grid.attributes else None
    for index, axis in enumerate(map(Axis.from_json, grid.attributes.get("axes", ()))):
        size = f"{axis.size} nodes"
        if grid.is_sparse and axis.panels:
            size = f"{len(axis.panels)} panel" + "s" * (len(axis.panels) > 1)
        if cells and axis.name not in cells.to_panels.inputs:
            yield f"axis {axis.name}", f"{size} in {len(axis.gaps) + 1} cells"
            curves = dict.fromkeys(curve for own, _, curve in cells.gaps if own == index)
            yield from (("", f"with a gap along {curve}") for curve in curves)
            continue
        yield f"axis {axis.name}", f"{size} from {axis.low:.12g} to {axis.high:.12g}"
        for low, high in axis.gaps:
            yield "", f"with a gap from {low:.12g} to {high:.12g}"
    names = textwrap.wrap(" ".join(facts["integrals"]), 90)
    yield from ((("" if row else "integrals"), line) for row, line in enumerate(names))
    yield "orders", " ".join(f"eps^{order}" for order in facts["orders"])
    yield "tolerance", f"{facts['tolerance']:g}"
    if facts["audit"] is not None:
        yield "audit", "passed" if facts["audit"]["passed"] else "FAILED"
        yield from (("", message) for message in facts["audit"]["messages"])
    yield "size", f"{facts['bytes'] / 1e6:.1f} MB in format {facts['format']}"
    memory = f"at most {facts['worker_memory'] / 1e6:.0f} MB a worker"
    yield "cost", f"{duration(facts['processor_seconds'])} of processor time, {memory}"
