"""Stored points against fresh transport from the boundary, on a path that their run did not take.

The points of a family are also compared with the family itself, at a few of them.
"""

from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby

import numpy as np

from gridder.algebra.exact import Point
from gridder.families.boundaries import system_from_source
from gridder.grids.inspection.direct import has_family, started_beside, telling_points
from gridder.grids.plan.pilots import Mapper
from gridder.grids.plan.problem import read_recipe
from gridder.grids.points.marks import REFUSED
from gridder.grids.points.plan import PointPlan
from gridder.grids.points.values import Evaluator
from gridder.grids.points.variables import is_real
from gridder.grids.store.layout import FORMAT
from gridder.grids.store.reader import StoredPoints

_CANDIDATES = 200
"""The points that are compared with the propagators are chosen among so many."""
_SHEET_POINTS = 100
"""The sheet of a dataset that an earlier release began is checked at so many points."""
_GROSS = 100
"""A value on a wrong sheet misses its stated error by more than this factor."""


@dataclass(frozen=True)
class PointComparison:
    """The integral that comes closest to its errors at one point."""

    point: int
    integral: str
    share: float
    """The difference over the sum of the two errors. Infinite if only one of the two has a value."""
    is_direct: bool
    """Whether the fresh value is from the propagators."""


def compare_points(dataset: StoredPoints, count: int, salt: int, map: Mapper = map) -> list[PointComparison]:
    """The comparisons at a random sample, without the points that were refused."""
    (total,), (length,), address = dataset.shape, dataset.chunk, dataset.location.address
    shuffled = np.random.default_rng(salt).choice(total, min(max(count, _CANDIDATES), total), replace=False)
    jobs = _transport_jobs(dataset, shuffled[:count].tolist())
    _, plan, evaluator = _opened(address, dataset.revision)
    if count and has_family(evaluator.problem):
        points: dict[int, Point] = {}
        for block, own in groupby(sorted(shuffled[:_CANDIDATES].tolist()), lambda point: point // length):
            rows, reasons = plan.rows(block), dataset.read_reasons(dataset.nodes_of((block,)))
            points |= {k: evaluator.map.point(rows[k % length]) for k in own if not reasons[k % length]}
        chosen = telling_points(evaluator.problem, points)
        jobs += [(address, dataset.revision, point // length, [point], True) for point in chosen]
    return [comparison for found in map(_compare_in_block, jobs) for comparison in found]


def wrong_sheet(dataset: StoredPoints, map: Mapper = map) -> PointComparison | None:
    """A point at which a family has a wrong value from an earlier release, which proved no sheets."""
    if dataset.header.gridder_format >= FORMAT:
        return None
    if not has_family(_opened(dataset.location.address, dataset.revision)[2].problem):
        return None
    (total,) = dataset.shape
    sample = np.random.default_rng(0).choice(total, min(_SHEET_POINTS, total), replace=False)
    found = [
        each for own in map(_compare_in_block, _transport_jobs(dataset, sample.tolist())) for each in own
    ]
    return next((each for each in found if each.share > _GROSS), None)


def _transport_jobs(dataset: StoredPoints, points: list[int]) -> list[tuple[str, str, int, list[int], bool]]:
    blocks = groupby(sorted(points), lambda point: point // dataset.chunk[0])
    return [(dataset.location.address, dataset.revision, block, list(own), False) for block, own in blocks]


@lru_cache(maxsize=1)
def _opened(address: str, revision: str) -> tuple[StoredPoints, PointPlan, Evaluator]:
    dataset = StoredPoints(address)
    plan = PointPlan(dataset.plan_bytes())
    return dataset, plan, Evaluator(read_recipe(system_from_source(dataset.system_source()), plan.recipe))


def _compare_in_block(job: tuple[str, str, int, list[int], bool]) -> list[PointComparison]:
    address, revision, block, points, is_direct = job
    dataset, plan, evaluator = _opened(address, revision)
    region, rows, point_map = dataset.nodes_of((block,)), plan.rows(block), evaluator.map
    values, errors, reasons = (
        dataset.read_values(region),
        dataset.read_errors(region),
        dataset.read_reasons(region),
    )
    comparisons = []
    for point in points:
        index = point - region[0].start
        if reasons[index].startswith(REFUSED):
            continue
        # The value at a complex point is that of the straight path, and a bent one may be refused.
        exact = point_map.point(rows[index])
        own = Evaluator(started_beside(evaluator.problem, exact)) if is_direct else evaluator
        for bent in (True, False) if is_real(exact) and not is_direct else (False,):
            own.directly(rows[index], fresh := evaluator.blank(1), 0, bent)
            if not fresh.reasons[0].startswith(REFUSED):
                break
        difference = np.abs(values[index] - fresh.values[0]).max(axis=-1)
        with np.errstate(all="ignore"):
            shares = np.where(difference > 0, difference / (errors[index] + fresh.errors[0]), 0)
        shares[np.isnan(errors[index]) != np.isnan(fresh.errors[0])] = np.inf
        name = dataset.integrals[shares.argmax()]
        comparisons.append(PointComparison(point, name, float(shares.max()), is_direct))
    return comparisons
