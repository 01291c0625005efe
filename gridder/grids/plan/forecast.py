"""A forecast predicts the cost of a plan from the measured times of a sample of its tasks."""

import heapq
import time
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from gridder.grids.plan.extent import spread
from gridder.grids.plan.patch_task import task_products
from gridder.grids.plan.plan import GridPlan, Task
from gridder.grids.store import chunks
from gridder.systems.model import SystemModel

OVERHEAD = 0.01
"""The seconds that a task costs beyond its computation, for its seed, its files and the scheduler."""

_TRUNKS = 6
_BRANCHES = 2
_PATCHES = 3


@dataclass(frozen=True)
class Forecast:
    tasks: Sequence[Task]
    seconds: Mapping[str, float]
    """The time of every task on one worker."""
    size: int = 0
    """The bytes that the grid takes on disk."""

    @property
    def total(self) -> float:
        return sum(self.seconds[task.name] + OVERHEAD for task in self.tasks)

    @property
    def critical_path(self) -> float:
        return self.duration(len(self.tasks))

    def duration(self, workers: int) -> float:
        """The wall time if each idle worker takes the first task whose seed is there."""
        children = defaultdict(list)
        for index, task in enumerate(self.tasks):
            children[task.parent].append(index)
        ready, now = list(children[None]), 0.0
        running: list[tuple[float, int]] = []
        while ready or running:
            while ready and len(running) < workers:
                index = heapq.heappop(ready)
                heapq.heappush(running, (now + self.seconds[self.tasks[index].name] + OVERHEAD, index))
            now, index = heapq.heappop(running)
            for child in children[self.tasks[index].name]:
                heapq.heappush(ready, child)
        return now


def measure(plan: GridPlan, system: SystemModel) -> Forecast:
    """Run the root, some trunks and some of their branches. Other tasks count as their neighbours."""
    meter = _Meter(plan, system)
    sample: set[str | None] = {None}
    for depth, count in enumerate((_BRANCHES + 1, _PATCHES if plan.is_sparse else _TRUNKS, _BRANCHES)):
        families = [
            [task for task in plan.tasks if task.parent == parent] for parent in sorted(sample, key=str)
        ]
        chosen = [task for family in families for task in spread(family, count)]
        for task in chosen:
            # The first task of each kind also compiles and prepares, which happens only once.
            is_short = not task.blocks or (depth and not plan.is_sparse)
            for _ in range(2 if task is chosen[0] and is_short else 1):
                meter.run(task)
        sample = {task.name for task in chosen}

    seconds: dict[str, float] = {}
    size = 0.0
    for kind in {_kind(task) for task in plan.tasks}:
        tasks = [task for task in plan.tasks if _kind(task) == kind]
        known = [index for index, task in enumerate(tasks) if task.name in meter.costs]
        costs = np.array([meter.costs[tasks[index].name] for index in known])
        times, sizes = (np.interp(range(len(tasks)), known, column) for column in costs.T)
        seconds |= {task.name: float(estimate) for task, estimate in zip(tasks, times, strict=True)}
        size += sizes.sum()
    return Forecast(plan.tasks, seconds, round(size))


@dataclass
class _Meter:
    plan: GridPlan
    system: SystemModel
    seeds: dict[str | None, bytes] = field(default_factory=dict)
    costs: dict[str, tuple[float, float]] = field(default_factory=dict)
    """The seconds and the bytes of each task that has been run."""

    def run(self, task: Task) -> None:
        # A line inside a singular curve is computed node by node, so a few nodes tell its time.
        part = replace(task, stops=tuple(spread(task.stops, 2))) if task.seed is None else task
        begin = time.process_time()
        seeds, blocks = task_products(self.plan, self.system, part, self.seeds.get(task.seed))
        stored = [*seeds.values(), *(chunks.encode(array) for block in blocks.values() for array in block)]
        scale = len(task.stops) / len(part.stops) if task.stops else 1
        self.costs[task.name] = scale * (time.process_time() - begin), scale * sum(map(len, stored))
        self.seeds.update(seeds.items())


def _kind(task: Task) -> tuple[bool, bool]:
    return task.parent is None, not task.blocks
