"""What a worker does. It reads the plan and its seed from the store, and writes its results there."""

import errno
import resource
import socket
import sys
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache, cached_property, lru_cache
from typing import Any

from threadpoolctl import threadpool_limits

from gridder.algebra.flint_state import one_at_a_time
from gridder.cluster.memory import keep_freed_memory
from gridder.errors import GridderError, InputError
from gridder.grids.plan.plan import Plan, Task
from gridder.grids.points.plan import PointPlan
from gridder.grids.store.header import MissingData
from gridder.grids.store.layout import BlockIndex
from gridder.grids.store.reader import StoredGrid, StoredPoints, open_stored
from gridder.grids.store.scan import check_block
from gridder.grids.store.writer import write_block, write_seed

_BUNDLE_SECONDS = 2.0


class Failure(Exception):
    """Why a task has no result. Dask passes it on to the task's descendants."""

    def __init__(self, task: str, cause: str, disk_full: bool = False) -> None:
        super().__init__(task, cause, disk_full)
        self.task, self.cause, self.disk_full = task, cause, disk_full


class Postponed(Failure):
    """No fault: the task was not begun, so that another worker may take it."""


class Workshop:
    """A dataset as one process sees it, with all that its tasks share."""

    def __init__(self, grid: StoredGrid) -> None:
        self.grid, self.plan = grid, stored_plan(grid)
        self._tasks = {task.name: task for task in self.plan.tasks}

    def run(self, name: str) -> None:
        grid, task = self.grid, self._tasks[name]
        # Dask runs a task again when it loses the worker that held the result, which the store still has.
        seed_names, block_names = missing_seeds(grid, task), missing_blocks(grid, task)
        if not seed_names and not block_names:
            return
        compute = self._compute
        begin = time.process_time()
        seeds, blocks = compute(task)
        seconds = time.process_time() - begin
        note = {"task": name, "seconds": seconds, "finished": time.time(), "peak_memory": _peak_memory()}
        for seed in seed_names:
            write_seed(grid, seed, seeds[seed], note)
        for block in block_names:
            write_block(grid, block, *blocks[block], note=note)

    @cached_property
    def _compute(self) -> Callable[[Task], tuple[Mapping[str, bytes], Mapping[BlockIndex, Sequence[Any]]]]:
        from gridder.grids.plan import compute
        from gridder.grids.points.compute import PointWorker
        from gridder.systems.files.load import system_from_source

        grid, plan = self.grid, self.plan
        system = system_from_source(grid.system_source())
        if isinstance(plan, PointPlan):
            return PointWorker(plan, system, grid.seed).compute
        return lambda task: compute.compute_task(
            plan, system, task, None if task.seed is None else grid.seed(task.seed)
        )


def stored_plan(grid: StoredGrid) -> Plan | PointPlan:
    data = grid.plan_bytes()
    return PointPlan(data) if isinstance(grid, StoredPoints) else Plan.from_bytes(data)


def run_bundle(names: Sequence[str], parent: None, address: str, revision: str) -> None:
    """``parent`` is the parent's future, which makes dask wait until the seeds are stored."""
    deadline = time.monotonic() + _BUNDLE_SECONDS
    for name in names:
        if name != names[0] and time.monotonic() > deadline:
            raise Postponed(name, "its bundle is slow")
        with failing_as(name), one_at_a_time():
            workshop = _open(address, revision)
            _warm_up()
            workshop.run(name)


@contextmanager
def failing_as(name: str) -> Iterator[None]:
    """Turn any error into the ``Failure`` of a task."""
    try:
        yield
    except OSError as error:
        raise Failure(name, str(error), error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)) from None
    except GridderError as error:
        raise Failure(name, str(error)) from None
    except Exception as error:
        raise Failure(name, f"{type(error).__name__}: {error}") from error


def apply(item: Any, function: Callable[[Any], Any]) -> Any:
    """Any other use of the solver on a worker, such as a pilot contour."""
    with one_at_a_time():
        _warm_up()
        return function(item)


def prepare(system_source: str) -> None:
    from gridder.systems.files.load import system_from_source

    with one_at_a_time():
        system_from_source(system_source)
        _warm_up()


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


@lru_cache(maxsize=1)
def _open(address: str, revision: str) -> Workshop:
    try:
        grid = open_stored(address)
    except InputError as error:
        host = socket.gethostname()
        raise GridderError(f"on {host}, {error}; workers need a shared file system or a URL") from None
    if grid.revision != revision:
        raise GridderError(f"{grid.location} has been replaced by another grid")
    return Workshop(grid)


@cache
def _warm_up() -> None:
    from gridder.solver.transport.warm_up import warm_up

    warm_up()
    threadpool_limits(1)
    keep_freed_memory()


def _peak_memory() -> int:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
