"""The paper's benchmark at many digits and as series, against the release and the cube of the digits."""

import math
from collections.abc import Iterator
from pathlib import Path

from benchmarks.harness import RELEASE, THIS_TREE, Options, Row, released_tree, run_python
from benchmarks.transport import END, START

DIGITS = {"hj-2l-a": (30, 60, 100, 140, 150, 300, 1000), "hj-1l": (30, 100, 150, 300, 1000)}
_PROGRAM = """
import time, gridder
system, times = gridder.load_system({system!r}), []
while len(times) < 2 or (len(times) < 6 and sum(times[1:]) < 4):
    begin = time.perf_counter()
    system.{call}
    times.append(time.perf_counter() - begin)
print(min(times))
"""


def steady(tree: Path, call: str, system: str = "hj-2l-a") -> float:
    """Of a method of the system, once its kernels and its boundary are there."""
    return float(run_python(tree, "-c", _PROGRAM.format(call=call, system=system))[1])


def run(options: Options) -> Iterator[Row]:
    for case, call, target in (
        ("100 digits", f"evaluate({END}, 100)", 4),
        ("series at 16 digits", f"series({START}, {END}, digits=16)", 10),
    ):
        ours, released = (steady(tree, call) for tree in (THIS_TREE, released_tree()))
        yield Row(f"paper's benchmark, {case}", ours)
        yield Row(f"  speed-up over {RELEASE}", released / ours, "x", at_least=target)
    for system, (fewest, *more) in DIGITS.items():
        unit = steady(THIS_TREE, f"evaluate({END}, {fewest})", system)
        yield Row(f"{system}, {fewest} digits", unit)
        for digits in more:
            seconds = steady(THIS_TREE, f"evaluate({END}, {digits})", system)
            power = math.log(seconds / unit, digits / fewest)
            yield Row(
                f"  {digits} digits, power of the growth", power, "", at_most=3, note=f"{seconds:.3g} s"
            )
