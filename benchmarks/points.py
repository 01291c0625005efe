"""Scattered points: speed over a loop of ``evaluate``, two workers, growth with their number, and errors.

One case runs alone as ``python -m benchmarks.points CASE [SHARE]``, with that share of its points.
"""

import math
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

if __name__ == "__main__":
    sys.path.append(str(Path(__file__).parent.parent / "tests"))

import numpy as np
import peers
from point_support import higgs_jet_channels, higgs_jet_events, worst_share
from support import PEERS

import gridder
from benchmarks.grid import MB, build
from benchmarks.harness import Options, Row, timed
from gridder.solver.transport.warm_up import warm_up

DIGITS = 12


def run(options: Options) -> Iterator[Row]:
    for case in CASES.values():
        yield from case(options.scratch, 1)


def two_loops(scratch: Path, share: float) -> Iterator[Row]:
    points = higgs_jet_events(round(10_000 * share))
    yield from _against_loop("hj-2l-a", gridder.load_system("hj-2l-a"), points, 100, scratch)


def three_loops(scratch: Path, share: float) -> Iterator[Row]:
    if not PEERS.is_dir():
        yield Row("316 masters at many points", note="the peers' files are not in ../shared/peers")
        return
    # The system has no i0, so these are Euclidean. They lie on both sides of many spurious curves.
    points = -np.random.default_rng(0).uniform(1, 5, (round(1000 * share), 5))
    yield from _against_loop("316 masters", peers.pentabox(scratch).system, points, 20, scratch)


def workers(scratch: Path, share: float) -> Iterator[Row]:
    """Wall times with planning, once this process has loaded the system."""
    system, points = gridder.load_system("hj-2l-a"), higgs_jet_events(round(10_000 * share))
    system.evaluate_many(higgs_jet_events(100, seed=1), DIGITS)
    seconds, datasets = [], []
    for count in (1, 2):
        options = {"workers": count, "out": scratch / f"workers-{count}.zarr"}
        elapsed, dataset = timed(lambda options=options: system.evaluate_many(points, DIGITS, **options))
        seconds.append(elapsed)
        datasets.append(dataset)
    note = "the same bits" if datasets[0].identical(datasets[1]) else "OTHER BITS"
    yield Row(f"{len(points)} points of hj-2l-a, two workers", seconds[1], note=note)
    yield Row("two workers over one", seconds[0] / seconds[1], "x", at_least=1.8)


def growth(scratch: Path, share: float) -> Iterator[Row]:
    """Whole processes on one worker."""
    warm_up()
    card, builds = scratch / "points.yaml", []
    card.write_text(f"system: hj-1l\npoints: points.npy\ntolerance: 1e-{DIGITS}\n")
    for count in (round(10_000 * share), round(100_000 * share)):
        np.save(scratch / "points.npy", higgs_jet_events(count))
        builds.append(built := build(card, scratch / "growth.zarr", 1))
        note = f"the client has {built.client_memory / MB:.0f} MB"
        yield Row(f"{count} points of hj-1l, each", 1e3 * built.seconds / count, "ms", note=note)
    few, many = builds
    yield Row("time for a point, at ten times the points", many.seconds / few.seconds / 10, "x", at_most=1)
    values = 16 * (many.nodes - few.nodes) * len(many.grid.integrals) * len(many.grid.orders)
    yield Row(
        "the client's further memory, over the values'",
        (many.client_memory - few.client_memory) / values,
        "x",
        at_most=1,
    )


def errors(scratch: Path, share: float) -> Iterator[Row]:
    """At few digits too, where the error of a hop shows above the rounding to doubles."""
    points = higgs_jet_channels(round(250 * share))
    for name in ("hj-1l", "hj-2l-a"):
        system = gridder.load_system(name)
        for digits in (4, DIGITS):
            worst = worst_share(system, system.evaluate_many(points, digits), range(0, len(points), 5))
            case = f"{name} in four channels at {digits} digits, difference from eval over the errors"
            yield Row(case, worst, "x", at_most=1)


def _against_loop(label: str, system, points: np.ndarray, looped: int, scratch: Path) -> Iterator[Row]:
    """Processor times in one process, with planning and storing."""

    def loop(rows: np.ndarray) -> None:
        for row in rows:
            system.evaluate(dict(zip(system.variables, row, strict=True)), DIGITS)

    warm_up()
    loop(points[:looped])
    system.evaluate_many(points[:2], DIGITS)
    begin = time.process_time()
    loop(points[:looped])
    middle = time.process_time()
    dataset = system.evaluate_many(points, DIGITS, out=scratch / f"points-{label}.zarr")
    alone, together = (middle - begin) / looped, (time.process_time() - middle) / len(points)
    worst = worst_share(system, dataset, range(0, len(points), math.ceil(len(points) / 10)))
    yield Row(f"{label}, a point of a loop", 1e3 * alone, "ms")
    yield Row(
        f"{label}, one of {len(points)} points", 1e3 * together, "ms", note=f"off by {worst:.2f} errors"
    )
    yield Row(f"{label}, speed over the loop", alone / together, "x", at_least=5)


CASES = {case.__name__: case for case in (two_loops, three_loops, workers, growth, errors)}

if __name__ == "__main__":
    from benchmarks.__main__ import cells

    if not 2 <= len(sys.argv) <= 3 or sys.argv[1] not in CASES:
        sys.exit(f"{__doc__}The cases are {', '.join(CASES)}.")
    with tempfile.TemporaryDirectory() as folder:
        for row in CASES[sys.argv[1]](Path(folder), float(sys.argv[2]) if sys.argv[2:] else 1):
            print("  ".join(cells(row)), flush=True)
