"""A task on a worker, which reads the plan and its seed from the store, and writes its results there."""

import resource
import socket
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from gridder.algebra.flint_state import one_at_a_time
from gridder.errors import GridderError, InputError
from gridder.families.boundaries import system_from_source
from gridder.grids.plan.plan import Task
from gridder.grids.run.job import Job
from gridder.grids.run.kinds import job_of
from gridder.grids.store.header import MissingData
from gridder.grids.store.layout import BlockIndex
from gridder.grids.store.reader import StoredGrid, open_stored
from gridder.grids.store.scan import check_block
from gridder.grids.store.writer import write_block, write_seed
from gridder.solver.transport.warm_up import warm_up
from gridder.storage.location import Location


@dataclass
class TaskRunner:
    """The function that runs a dataset's tasks, by name. It opens the dataset where it is first called."""

    address: str
    revision: str

    def __call__(self, name: str) -> None:
        grid, task = self._grid, self._tasks[name]
        # A task is run again when its worker is lost, which may be after the store has got its results.
        seed_names, block_names = missing_seeds(grid, task), missing_blocks(grid, task)
        if not seed_names and not block_names:
            return
        begin = time.process_time()
        seeds, blocks = self._job.compute(task)
        seconds = time.process_time() - begin
        note = {"task": name, "seconds": seconds, "finished": time.time(), "peak_memory": _peak_memory()}
        for seed in seed_names:
            write_seed(grid, seed, seeds[seed], note)
        for block in block_names:
            write_block(grid, block, *blocks[block], note=note)

    def __reduce__(self) -> tuple[Any, ...]:
        return TaskRunner, (self.address, self.revision)

    @cached_property
    def _grid(self) -> StoredGrid:
        try:
            grid = open_stored(self.address)
        except InputError as error:
            host = socket.gethostname()
            raise GridderError(f"on {host}, {error}; workers need a shared file system or a URL") from None
        if grid.revision != self.revision:
            raise GridderError(f"{grid.location} has been replaced by another grid")
        return grid

    @cached_property
    def _job(self) -> Job:
        # The first task's time, from which `info` extrapolates, should not include loading.
        load_solver(self._grid.system_source())
        return job_of(self._grid)

    @cached_property
    def _tasks(self) -> dict[str, Task]:
        return {task.name: task for stage in self._job.stages for task in stage}


@one_at_a_time()
def load_solver(system_source: str) -> None:
    """Load the system and the compiled kernels that tasks need."""
    system_from_source(system_source)
    warm_up()


def is_in_memory(location: Location) -> bool:
    """Whether a dataset exists only in this process."""
    return any(part.startswith("memory://") for part in location.address.split("::"))


def missing_seeds(grid: StoredGrid, task: Task) -> list[str]:
    return [name for name in task.seeds if not holds(grid.seed, name)]


def missing_blocks(grid: StoredGrid, task: Task) -> list[BlockIndex]:
    return [block for block in task.blocks if not holds(check_block, grid, block)]


def holds(read: Callable[..., Any], *arguments: Any) -> bool:
    """Whether a part of the store can be read."""
    try:
        read(*arguments)
    except MissingData:
        return False
    return True


def _peak_memory() -> int:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
