"""The executor of the workers that were chosen."""

import multiprocessing
import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress

from gridder.cluster.executor import Executor
from gridder.cluster.processes import ProcessExecutor
from gridder.cluster.workers import Workers


@contextmanager
def current_executor() -> Iterator[Executor]:
    """The executor of the enclosing choice. Without one, the allocated cores serve this block."""
    with Workers().chosen() as choice:
        if choice.executor is None:
            choice.executor = choice.stack.enter_context(closing(_executor_of(choice.workers)))
        yield choice.executor


def _executor_of(workers: Workers) -> Executor:
    if workers.scheduler is not None or workers.jobs is not None:
        # Dask's scheduler takes half a second to import.
        from gridder.cluster.on_dask import DaskExecutor

        return DaskExecutor(workers)
    if workers.count == 1 or (workers.count is None and _is_users_worker()):
        return Executor()
    return ProcessExecutor(workers.count)


def _is_users_worker() -> bool:
    """Whether the caller is itself one of a pool's or of dask's workers, among which the cores are shared."""
    if distributed := sys.modules.get("distributed"):
        with suppress(ValueError):
            return distributed.get_worker() is not None
    return multiprocessing.parent_process() is not None
