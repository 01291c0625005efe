"""`gridder reduce` on the seven problems of magv/ibp-benchmark, with every target, on two workers.

Each is a whole command. Its target is half of the best time that is recorded there on eight threads.
"""

from collections.abc import Iterator, Sequence
from resource import RUSAGE_CHILDREN, getrusage

from table_checks import (
    PROBLEMS,
    broken_by_other_identities,
    deviation_from_values,
    family_of,
    problem,
    random_rules,
    targets,
)

from benchmarks.harness import THIS_TREE, Options, Row, run_python
from gridder.families.propagators.family import spell

NAMES = ["diamond2l", "box1l", "diamond3l", "box2l", "tth2l_b16", "xbox2l2m", "tth2l_b25"]
IN_REACH_OF_FLOWS = NAMES[:6]

_RULES = 20
_COORDINATES = ["-7/3", "-5/2", "-11/5", "-13/7", "-17/4", "-19/6"]
_MASSES = {"ma2": "7/3", "mb2": "5/2"}


def run(options: Options) -> Iterator[Row]:
    reduce("box1l", options)  # compiles
    for name in NAMES:
        yield from rows(name, options)


def reduce(name: str, options: Options, masters: Sequence[str] = ()) -> float:
    """The wall time in which the table is written."""
    command = [
        "reduce",
        PROBLEMS / name / "family.yaml",
        "-o",
        options.scratch / "table.json",
        "--workers",
        2,
    ]
    for flag, listed in ("integrals", targets(name)), ("masters", masters):
        if listed:
            (options.scratch / flag).write_text("\n".join(listed))
            command += [f"--{flag}", options.scratch / flag]
    return run_python(THIS_TREE, "-m", "gridder", *command)[0]


def rows(name: str, options: Options) -> Iterator[Row]:
    family, table = family_of(name), options.scratch / "table.json"
    peers = {peer: own["wall_seconds"] for peer, own in problem(name)["peers"]["runs"].items()}
    # Kira's exact algebra wins in six variables. Of the programs that sample, Ratracer is the one to match.
    target = peers["kira-ratracer-scan"] if name == "tth2l_b16" else min(peers.values()) / 2
    theirs = list(map(spell, problem(name).get("preferred_masters", [])))
    for case, masters in [(f"reduce {name} to its masters", theirs)] * bool(theirs) + [
        (f"reduce {name}", [])
    ]:
        seconds = reduce(name, options, masters)
        yield Row(case, seconds, at_most=target, note=f"{table.stat().st_size >> 20} MiB")
    largest = getrusage(RUSAGE_CHILDREN).ru_maxrss / 2**20
    yield Row("  the largest process so far", largest, "GiB", at_most=12)
    rules = random_rules(table, _RULES)
    point = {x: _MASSES.get(x, value) for x, value in zip(family["variables"], _COORDINATES, strict=False)}
    broken = broken_by_other_identities(family, rules, point)
    yield Row(f"  of {len(rules)} rules, broken by other identities", len(broken), "", at_most=0)
    if name in IN_REACH_OF_FLOWS:
        yield Row(
            "  their deviation from values", deviation_from_values(family, rules, point), "", at_most=1e-16
        )
