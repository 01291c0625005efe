"""Whole processes: short commands, the first ones on a new machine, and ratios to the last release."""

import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from statistics import median

import numpy as np
from point_support import higgs_jet_events

from benchmarks.harness import THIS_TREE, Options, Row, released_tree, run_python
from benchmarks.precision import steady
from benchmarks.transport import END

LAST_RELEASE = "2389cef"
GRIDDER = ["-m", "gridder"]
EVAL = [*GRIDDER, "eval", "hj-2l-a", "--at", "s12=5,p4sq=13/25,s13=-1", "--digits"]
FLOW = [*GRIDDER, "eval", "configs/families/double-box.yaml", "--at", "s=-1,t=-1/3", "--digits", "30"]
WITH_A_WARM_CACHE = 1.15
"""The most time that long work may take, over that of the last release."""


def run(options: Options) -> Iterator[Row]:
    def empty() -> Path:
        return Path(tempfile.mkdtemp(dir=options.scratch))

    def seconds(*arguments: object, **variables: Callable[[], Path]) -> Callable[[Path], float]:
        return lambda tree: run_python(tree, *arguments, **{k: make() for k, make in variables.items()})[0]

    def into_a_folder(*arguments: object) -> Callable[[Path], float]:
        return lambda tree: seconds(*GRIDDER, *arguments, "--out", empty() / "out.zarr")(tree)

    yield Row("gridder --help", median(map(seconds(*GRIDDER, "--help"), [THIS_TREE] * 5)), at_most=0.3)
    load = seconds("-c", "import gridder; gridder.load_system('hj-2l-a')")
    yield Row("import and load hj-2l-a", median(map(load, [THIS_TREE] * 5)))
    yield from _compared("gridder eval, two loops, 32 digits", seconds(*EVAL, 32), 1.5, repeats=9)
    yield from _compared("the same on an empty cache", seconds(*EVAL, 32, GRIDDER_CACHE=empty), 6)
    run_python(THIS_TREE, *EVAL, 32, GRIDDER_CACHE=(cache := empty()))
    for digits in (50, 100):
        further, _ = run_python(THIS_TREE, *EVAL, digits, GRIDDER_CACHE=cache)
        yield Row(f"then the first eval at {digits} digits", further, at_most=15)

    points = options.scratch / "events.csv"
    np.savetxt(points, higgs_jet_events(3000), delimiter=",", header="s12,p4sq,s13", comments="")
    for case, measure in {
        "paper's benchmark, 32 digits": partial(steady, call=f"evaluate({END}, 32)"),
        "paper's benchmark, 100 digits": partial(steady, call=f"evaluate({END}, 100)"),
        "the default grid": into_a_folder("run", "hj-2l-a"),
        "3000 scattered points": into_a_folder("eval", "hj-2l-a", "--points", points, "--digits", 12),
        "the double box by flows, 30 digits": seconds(*FLOW, GRIDDER_FLOWS=empty),
    }.items():
        yield from _compared(case, measure, WITH_A_WARM_CACHE)


def _compared(case: str, measure: Callable[[Path], float], bound: float, repeats: int = 3) -> Iterator[Row]:
    """The two trees take turns, and the best run of each counts, since the first also fills the caches."""
    runs = [[measure(tree) for tree in (THIS_TREE, released_tree(LAST_RELEASE))] for _ in range(repeats)]
    ours, released = np.min(runs, axis=0).tolist()
    yield Row(case, ours)
    yield Row(f"  over the time of {LAST_RELEASE}", ours / released, "x", at_most=bound)
