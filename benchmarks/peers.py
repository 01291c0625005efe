"""The peers' cases: LINE's transport cards beside LINE itself, and the 316-master three-loop system."""

import json
import re
import shutil
import subprocess
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from statistics import median

import mpmath
import peers
from support import PEERS, coefficients

from benchmarks.harness import THIS_TREE, Options, Row, run_python, timed

CARDS = {
    "1L-4pt_ppt1-ppt2": "box",
    "1L-3pt-full_ppt1-ppt2": "triangle, to equal masses",
    "1L-3pt-full_ppt1-ppt3": "triangle, to complex masses",
    "1L-3pt-full_ppt3-ppt4": "triangle, to the massless point",
    "2L-2pt-full_ppt1-ppt2": "sunrise, across its threshold",
    "2L-2pt-full_ppt1-ppt3": "sunrise, to other masses",
    "2L-2pt-full_ppt3-ppt4": "sunrise, to the massless point",
}


def run(options: Options) -> Iterator[Row]:
    if options.line is None:
        yield Row("LINE's transports", note="give LINE's folder with --line")
    else:
        shutil.copytree(options.line / "check", options.scratch / "check", dirs_exist_ok=True)
        for card in CARDS:
            yield from _beside_line(options.line.resolve() / "line", card, options.scratch)
    yield _pentabox(options.scratch) if PEERS.is_dir() else Row("316 masters", note="no ../shared/peers")


def _beside_line(program: Path, card: str, scratch: Path) -> Iterator[Row]:
    """Both start from LINE's stored point, and give the card's digits and orders."""
    label, text = CARDS[card], (scratch / "check" / "cards" / f"{card}.txt").read_text()
    keys = {key: value.strip("[] \n") for key, value in re.findall(r"([\w-]+): *(\[.*?\]|\S+)", text, re.S)}
    start, end = (_point(keys[key]) for key in ("starting-point", "point"))
    folder, system = scratch / "check" / keys["work-dir"], scratch / f"{card}.yaml"
    importing, _ = _gridder("import", "line", folder, "--at", start, "-o", system)
    lowest = -2 * int(keys["loops"])
    flags = [f"--digits={keys['precision']}", f"--orders={lowest}..{lowest + int(keys['order'])}", "--json"]
    flags += ["--regularised"] * ("massless" in label)
    ours = partial(_gridder, "eval", system, "--at", end, *flags)
    result = json.loads(ours()[1])
    command = [program, "-i", f"check/cards/{card}.txt", "--parent-dir", "check", "-w", "0"]
    before = [ours()[0] for _ in range(3)]
    theirs, _ = timed(partial(subprocess.run, command, cwd=scratch, check=True, capture_output=True))
    seconds = median([*before, *(ours()[0] for _ in range(3))])
    yield Row(label, seconds, setup=importing, digits=_true_digits(keys["work-dir"], card[-4:], result))
    yield Row("  speed over LINE", theirs / seconds, "x", at_least=1, note=f"{theirs:.3g} s")


def _point(text: str) -> str:
    return re.sub(r"\((\S+) (\S+)\)", r"(\1)+(\2)*I", text).replace("\n", "").replace(" ", "")


def _gridder(*words: object) -> tuple[float, str]:
    return run_python(THIS_TREE, "-m", "gridder", *words)


def _true_digits(family: str, point: str, result: dict) -> float | None:
    case = PEERS / family / "case.json"
    values = case.exists() and json.loads(case.read_text())["points"].get(point, {}).get("values")
    if not values:
        return None
    with mpmath.workdps(50):
        worst = mpmath.mpf(0)
        for pairs, value in zip(result["integrals"].values(), values, strict=True):
            right = dict(enumerate(coefficients(value["coefficients"]), value["lowest_power"]))
            found = zip(result["orders"], coefficients(pairs), strict=True)
            size = max(map(abs, right.values()), default=0) or 1
            worst = max(worst, *(abs(c - right.get(k, 0)) / size for k, c in found))
        return float(-mpmath.log10(worst))


def _pentabox(scratch: Path) -> Row:
    """The set-up is loading the ancillary files, and the first call's extra time."""
    case = peers.pentabox(scratch)
    loading, system = timed(lambda: case.system)
    evaluate = partial(system.evaluate, case.target, 20)
    first, _ = timed(evaluate)
    seconds, result = timed(evaluate, 7)
    reached = float(-mpmath.log10(max(peers.deviations(case, result).values())))
    label = "316 masters, weight 6, 20 digits"
    return Row(label, seconds, at_most=1, setup=loading + first - seconds, digits=reached)
