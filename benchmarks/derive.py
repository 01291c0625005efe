"""From propagators to a system file, on one core."""

from collections.abc import Iterator
from functools import partial

from benchmarks.harness import Options, Row, timed
from gridder.cluster.workers import Workers
from gridder.families.derivation import derive_system
from gridder.families.family_file import load_family
from gridder.families.finite_fields.sampler import Sampler

TARGETS = {"hj-1l": 10.0, "sunrise": None, "double-box": None, "hj-2l-a": 1800.0}


def derive(name: str) -> int:
    with Workers(1).chosen():
        return len(derive_system(load_family(name), Sampler())["masters"])


def run(options: Options) -> Iterator[Row]:
    derive("hj-1l")  # compiles
    for name, target in TARGETS.items():
        seconds, masters = timed(partial(derive, name))
        yield Row(f"derive {name}", seconds, at_most=target, note=f"{masters} masters")
