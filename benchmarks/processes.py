"""Cards as users write them, each built on two workers from an empty cache of reductions, and verified."""

import os
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil
import yaml

from benchmarks.harness import THIS_TREE, Options, Row
from benchmarks.lookup import by_invariants
from gridder.solver.transport.warm_up import warm_up

CARDS = THIS_TREE / "tests" / "data" / "processes"
SECONDS = {
    "z-higgs/angle-card": 30,
    "z-higgs/rapidity-card": 30,
    "higgs-mass/card": 30,
    "top-pair/card": 180,
    "higgs-pair/planar-card": 180,
    "z-higgs/double-box-card": 180,
    "higgs-pair/nonplanar-card": 600,
    "higgs-pair/rank-five-card": 600,
    "higgs-mass/two-loop-card": 600,
    "top-pair-higgs/card": 600,
}
MEGABYTES = 4000


class Usage(NamedTuple):
    seconds: float
    megabytes: float
    """The most memory that the command and its workers held together."""
    failure: str
    log: str


def run(options: Options) -> Iterator[Row]:
    warm_up()
    built = {}
    for name, seconds in SECONDS.items():
        folder = options.scratch / name.replace("/", "-")
        built[name] = usage = _build(CARDS / f"{name}.yaml", folder)
        yield Row(name, float("inf") if usage.failure else usage.seconds, at_most=seconds, note=usage.failure)
        if not usage.failure:
            yield Row("  memory", usage.megabytes, "MB", at_most=MEGABYTES)
            yield Row("  evaluations", usage.log.count(", for a path") + 1, "", at_most=1)
            verified = _gridder(folder, "verify", folder / "grid.zarr")
            note = verified.failure or f"{verified.seconds:.0f} s"
            yield Row("  failures of verify", int(bool(verified.failure)), "", at_most=0, note=note)
            yield from by_invariants(folder / "grid.zarr")
    trimmed = _build(_trimmed_top_pairs(options.scratch), options.scratch / "trimmed")
    ratio = built["top-pair/card"].seconds / trimmed.seconds
    yield Row("top pairs with edges and in GeV, over without", ratio, "x", at_most=2, note=trimmed.failure)


def _trimmed_top_pairs(folder: Path) -> Path:
    card = yaml.safe_load((CARDS / "top-pair" / "card.yaml").read_text())
    card |= {"system": str(CARDS / "top-pair" / "box.yaml"), "fixed": {"mt2": 1}}
    card["axes"] = {"c": {"range": [-0.99, 0.99]}, "b": {"range": [0.05, 0.99]}}
    (path := folder / "trimmed.yaml").write_text(yaml.safe_dump(card, sort_keys=False))
    return path


def _build(card: Path, folder: Path) -> Usage:
    folder.mkdir()
    return _gridder(folder, "run", card, "--out", folder / "grid.zarr")


def _gridder(folder: Path, *arguments: object) -> Usage:
    """One whole command, whose flows are cached in the folder."""
    command = [sys.executable, "-m", "gridder", *map(str, arguments), "--workers", "2"]
    environment = os.environ | {"GRIDDER_FLOWS": str(folder)}
    begin, peak, log = time.perf_counter(), 0, folder / "log"
    with (
        log.open("w") as file,
        psutil.Popen(
            command, cwd=THIS_TREE, env=environment, stdout=file, stderr=subprocess.STDOUT
        ) as process,
    ):
        while process.poll() is None:
            with suppress(psutil.Error):
                peak = max(peak, sum(map(_memory, [process, *process.children(True)])))
            time.sleep(0.25)
    failure = log.read_text().strip().rpartition("\n")[2] or "killed" if process.returncode else ""
    return Usage(time.perf_counter() - begin, peak / 1e6, failure, log.read_text())


def _memory(process: psutil.Process) -> int:
    """The bytes of a process, with the pages that forks share counted once where the system tells."""
    info = process.memory_full_info()
    return int(getattr(info, "pss", info.rss))
