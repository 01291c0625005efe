"""The work of one task. It depends on the plan and the seeds alone, and gives the same bits every time."""

from collections.abc import Callable, Sequence
from contextlib import suppress

import numpy as np

from gridder.algebra.exact import Point
from gridder.errors import InputError
from gridder.grids.plan.plan import Task
from gridder.grids.plan.problem import read_recipe
from gridder.grids.plan.terrain import Sites, Terrain
from gridder.grids.points.anchors import Anchor, Neighbourhood, from_seed, grow, to_seed
from gridder.grids.points.marks import REFUSED
from gridder.grids.points.plan import Batch, PointPlan
from gridder.grids.points.sample import Row
from gridder.grids.points.values import Evaluator, Results
from gridder.grids.points.variables import in_doubles, is_real
from gridder.grids.store.layout import BlockIndex
from gridder.solver.transport.hops import Hopper
from gridder.systems.model import SystemModel


class PointWorker:
    """Keeps the anchors that it has read, for its next tasks."""

    def __init__(self, plan: PointPlan, system: SystemModel, read_seed: Callable[[str], bytes]) -> None:
        self._plan, self._system, self._read_seed = plan, system, read_seed
        self._problem = read_recipe(system, plan.recipe)
        self._evaluator = Evaluator(self._problem)
        self._stages = [
            (batch, batch.groups(stage)) for batch in plan.batches for stage in ("heads", "trunks")
        ]
        self._anchors: dict[str, list[Anchor]] = {}
        self._sources: dict[str, tuple[Terrain, list[Anchor], Sites]] = {}

    def compute(self, task: Task) -> tuple[dict[str, bytes], dict[BlockIndex, Results]]:
        """The seeds that a task makes, and the blocks that it fills."""
        return {name: self._seed(name) for name in task.seeds}, {
            block: self._block(*block) for block in task.blocks
        }

    def _seed(self, name: str) -> bytes:
        stage = next(number for number, (_, groups) in enumerate(self._stages) if name in groups)
        batch, groups = self._stages[stage]
        terrain, points = Terrain(self._system, batch.survey), self._real_points(groups[name])
        return to_seed(
            grow(self._hopper(batch), terrain, self._before(stage), points, self._evaluator.fine_digits)
        )

    def _block(self, block: int) -> Results:
        rows, first = self._plan.rows(block), block * self._plan.block_length
        results = self._evaluator.blank(len(rows))
        points: dict[int, Point] = {}
        for index, row in enumerate(rows):
            try:
                points[index] = self._evaluator.map.point(row)
            except InputError as error:
                results.reasons[index] = f"{REFUSED}{error}"
        # The value at a complex point depends on its path, so it takes that of ``eval``.
        left = [index for index, point in points.items() if not is_real(point)]
        for batch in self._plan.batches:
            own = [
                k for k, point in points.items() if batch.first <= first + k < batch.end and is_real(point)
            ]
            if own:
                around = self._around(batch, [points[index] for index in own])
                left += self._evaluator.by_hops(around, results, np.array(own))
        for index in left:
            self._evaluator.directly(rows[index], results, index)
        return results

    def _around(self, batch: Batch, points: Sequence[Point]) -> Neighbourhood:
        count = len(self._system.variables)
        if batch.id not in self._sources:
            terrain = Terrain(self._system, batch.survey)
            anchors = self._before(sum(other.end <= batch.end for other, _ in self._stages))
            self._sources[batch.id] = (
                terrain,
                anchors,
                terrain.sites(in_doubles([a.point for a in anchors], count)),
            )
        terrain, anchors, sources = self._sources[batch.id]
        targets, known = terrain.sites(in_doubles(points, count)), np.full(len(points), len(anchors))
        return Neighbourhood(self._hopper(batch), terrain, anchors, sources, points, targets, known)

    def _hopper(self, batch: Batch) -> Hopper:
        return Hopper(self._system, self._problem.selection.counts, batch.survey.moving)

    def _before(self, stage: int) -> list[Anchor]:
        """The anchors of all earlier stages."""
        groups = {name: rows for _, groups in self._stages[:stage] for name, rows in groups.items()}
        for name in groups.keys() - self._anchors.keys():
            self._anchors[name] = from_seed(self._read_seed(name), self._real_points(groups[name]))
        return [anchor for name in groups for anchor in self._anchors[name]]

    def _real_points(self, rows: Sequence[Row]) -> list[Point | None]:
        """The real points of some rows, with None for one that only seemed real in doubles."""
        points: list[Point | None] = [None] * len(rows)
        for index, row in enumerate(rows):
            with suppress(InputError):
                point = self._evaluator.map.point(row)
                points[index] = point if is_real(point) else None
        return points
