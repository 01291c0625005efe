"""The job of scattered points: anchors in stages, and then blocks of points that start from the nearest."""

import warnings
from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any

from gridder.errors import PrecisionError, PrecisionWarning
from gridder.families.boundaries import system_from_source
from gridder.grids.inspection.verify_points import compare_points, wrong_sheet
from gridder.grids.plan.pilots import Mapper
from gridder.grids.plan.plan import Task
from gridder.grids.points.card import PointCard
from gridder.grids.points.compute import PointWorker
from gridder.grids.points.marks import audit_points
from gridder.grids.points.plan import PointPlan
from gridder.grids.run.job import Draft, Products, Say, intact_plan
from gridder.grids.store import ownership
from gridder.grids.store.header import MissingData
from gridder.grids.store.reader import StoredPoints
from gridder.storage.location import Location


class PointsJob:
    """The ``Job`` of scattered points."""

    nodes, unit = "points", "tasks"

    def __init__(self, dataset: StoredPoints) -> None:
        self._dataset = dataset

    @staticmethod
    def draft(card: PointCard, location: Location, old: "PointsJob | None", mapper: Mapper) -> Draft:
        if old and intact_plan(old) and not old.covers(card):
            # Further points bring the dataset to today's format, which hides where its values came from.
            with suppress(MissingData):
                old._check_sheet(mapper)
        plan = card.plan(intact_plan(old), location)
        layout = plan.layout(card.problem)
        ownership.check_batches(old._dataset if old else None, layout)
        return Draft(plan.to_bytes(), layout)

    @cached_property
    def plan(self) -> PointPlan:
        return PointPlan(self._dataset.plan_bytes())

    @property
    def stages(self) -> Sequence[Sequence[Task]]:
        return self.plan.stages

    @property
    def notes(self) -> Sequence[str]:
        return self.plan.notes

    @cached_property
    def _worker(self) -> PointWorker:
        return PointWorker(self.plan, system_from_source(self._dataset.system_source()), self._dataset.seed)

    def covers(self, card: PointCard) -> bool:
        return not card.missing_from(self.plan, self._dataset.location)

    def compute(self, task: Task) -> Products:
        return self._worker.compute(task)

    def audit(self, mapper: Mapper) -> dict[str, Any]:
        self._check_sheet(mapper)
        return audit_points(self._dataset)

    def _check_sheet(self, mapper: Mapper) -> None:
        if wrong := wrong_sheet(self._dataset, mapper):
            raise PrecisionError(
                f"{self._dataset.location} has a wrong value of {wrong.integral} at point {wrong.point} from "
                "an earlier release; overwrite it to compute all its points again"
            )

    def report_miss(self) -> None:
        message = (
            "some points have fewer digits than were asked for, and are marked; their stated errors hold"
        )
        warnings.warn(message, PrecisionWarning, stacklevel=2)

    def verify(self, count: int, seed: int, mapper: Mapper, say: Say) -> None:
        dataset = self._dataset
        verdict = audit_points(dataset)
        for message in verdict["messages"]:
            say(message)
        comparisons = compare_points(dataset, count, seed, mapper)
        missed = sum(not comparison.share <= 1 for comparison in comparisons)
        if comparisons:
            worst = max(comparisons, key=lambda comparison: comparison.share)
            say(f"the stated errors hold at {len(comparisons) - missed} of {len(comparisons)} points")
            if direct := sum(comparison.is_direct for comparison in comparisons):
                say(f"at {direct} of those the fresh values are from the propagators")
            say(f"the worst is {worst.share:.2g} of the error, for {worst.integral} at point {worst.point}")
        if missed:
            raise PrecisionError(
                f"{dataset.location} differs from fresh transport at {missed} of {len(comparisons)} points"
            )
        if not verdict["passed"]:
            raise PrecisionError(f"{dataset.location} misses its tolerance at points that are marked")
