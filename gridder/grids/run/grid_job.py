"""The job of a grid: a tree of contours, whose branches fill the blocks."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

from gridder.display.tables import table
from gridder.errors import PrecisionError
from gridder.families.boundaries import system_from_source
from gridder.grids.inspection.audit import audit, hidden_singularities
from gridder.grids.inspection.verify import Comparison, compare, wrong_sheet
from gridder.grids.plan import planner
from gridder.grids.plan.card import Card
from gridder.grids.plan.patch_task import task_products
from gridder.grids.plan.pilots import Mapper
from gridder.grids.plan.plan import GridPlan, Task
from gridder.grids.run.job import Draft, Products, Say, intact_plan
from gridder.grids.store.reader import StoredGrid
from gridder.storage.location import Location
from gridder.systems.model import SystemModel


class GridJob:
    """The ``Job`` of a grid."""

    nodes = "nodes"

    def __init__(self, dataset: StoredGrid) -> None:
        self._grid = dataset
        self.unit = "tasks" if dataset.is_sparse else "contours"

    @staticmethod
    def draft(card: Card, location: Location, old: "GridJob | None", mapper: Mapper) -> Draft:
        plan = intact_plan(old) or planner.make_plan(card, map=mapper)
        return Draft(plan.to_bytes(), plan.layout())

    @cached_property
    def plan(self) -> GridPlan:
        return GridPlan.from_bytes(self._grid.plan_bytes())

    @property
    def stages(self) -> Sequence[Sequence[Task]]:
        return [self.plan.tasks]

    @property
    def notes(self) -> Sequence[str]:
        return self.plan.notes

    @cached_property
    def _system(self) -> SystemModel:
        return system_from_source(self._grid.system_source())

    def covers(self, card: Card) -> bool:
        return True

    def compute(self, task: Task) -> Products:
        seed = None if task.seed is None else self._grid.seed(task.seed)
        return task_products(self.plan, self._system, task, seed)

    def audit(self, mapper: Mapper) -> dict[str, Any]:
        result = audit(self._grid.location.address, mapper)
        result.spoilt = hidden_singularities(self._grid, mapper)
        if not result.spoilt and (wrong := wrong_sheet(self._grid, mapper)):
            text = (
                f"everywhere, since an earlier release gave {wrong.integral} a wrong value at {wrong.place}; "
                "`gridder run --overwrite` with the grid's card computes it again"
            )
            result.spoilt = [(0, panel, text) for panel in range(len(self.plan.axes[0].slices))]
        verdict = {"passed": bool(result.passed), "worst": float(result.worst), "messages": result.messages}
        return verdict | {"spoilt": result.spoilt}

    def report_miss(self) -> None:
        raise PrecisionError(f"{self._grid.location} is complete, but does not meet its card's tolerance")

    def verify(self, count: int, seed: int, mapper: Mapper, say: Say) -> None:
        grid = self._grid
        verdict = audit(grid.location.address, mapper)
        for message in verdict.messages:
            say(message)
        if comparisons := compare(grid.location.address, count, seed, mapper):
            _report(comparisons, say)
        missed = sum(not comparison.error <= verdict.tolerance for comparison in comparisons)
        if missed or not verdict.passed:
            where = f"at {missed} of {len(comparisons)} points" if missed else "by its own estimate"
            raise PrecisionError(f"{grid.location} misses its tolerance {verdict.tolerance:g} {where}")


def _report(comparisons: Sequence[Comparison], say: Say) -> None:
    rows = [["fresh transport", "points", "worst error", "integral", "at"]]
    for kind in dict.fromkeys(comparison.kind for comparison in comparisons):
        group = [comparison for comparison in comparisons if comparison.kind == kind]
        worst = max(group, key=lambda comparison: comparison.error)
        rows.append([kind, str(len(group)), f"{worst.error:.1e}", worst.integral, worst.place])
    say(table(rows))
    held = sum(comparison.within_stated for comparison in comparisons)
    say(f"the errors that lookup states hold at {held} of {len(comparisons)} points")
