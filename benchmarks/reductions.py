"""`gridder reduce` on the seven problems of magv/ibp-benchmark, with every target."""

import json

from benchmarks.harness import THIS_TREE
from gridder.families.family_file import load_family
from gridder.families.propagators.family import Integral
from gridder.families.reduction.cut import integrals_within
from gridder.families.tables.coefficients import RecordedTable, record_table

PROBLEMS = THIS_TREE / "tests/data/reductions"


def problem(name: str) -> dict:
    return json.loads((PROBLEMS / name / "problem.json").read_text())


def targets(name: str) -> list[Integral]:
    """The integrals within the problem's top sector, and its bounds on r, s and the dots."""
    rule = problem(name)["targets"]
    size, found = len(rule["top_sector"]), []
    for sector in range(1, 2 ** sum(rule["top_sector"])):
        dots = min(rule["dots"], rule["r"] - sector.bit_count())
        found += map(tuple, integrals_within(sector, size, (rule["s"],) * (dots + 1)).tolist())
    assert len(found) == rule["count"], len(found)
    return found


def recorded(name: str) -> RecordedTable:
    """The recording of a problem's table, whose `tape` the reconstruction samples."""
    family = load_family(PROBLEMS / name / "family.yaml").request.family
    forms = [{target: family.field.constant(1)} for target in targets(name)]
    return record_table(family, forms, [*map(tuple, problem(name).get("preferred_masters", []))])
