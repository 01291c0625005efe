"""The tree of tasks on dask: what is left to do, and retries."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from distributed import Future, KilledWorker
from threadpoolctl import threadpool_limits

from gridder.algebra.flint_state import one_at_a_time
from gridder.errors import GridderError, InputError
from gridder.grids.plan.plan import Task
from gridder.grids.run.bundles import Bundle, levels
from gridder.grids.run.pool import OwnProcess, Pool
from gridder.grids.run.worker import (
    Failure,
    Postponed,
    Workshop,
    failing_as,
    holds,
    missing_blocks,
    missing_seeds,
    run_bundle,
)
from gridder.grids.store.reader import StoredGrid
from gridder.grids.store.scan import has_results
from gridder.progress import Progress, log

ATTEMPTS = 3
MAX_SHARDS = 1_000_000

_REPORTED = 10
_DEATH = "its worker died each time, perhaps for lack of memory or of wall time"


class Shard(NamedTuple):
    number: int
    """From 1 to ``total``."""
    total: int

    @classmethod
    def parse(cls, text: str) -> "Shard":
        """Job arrays count from 0 or from 1, so 0/n is another name of n/n."""
        parts = [part.strip() for part in text.split("/")]
        if len(parts) == 2 and all(part.isdecimal() and len(part) < 20 for part in parts):
            number, total = map(int, parts)
            if 1 <= total <= MAX_SHARDS and number <= total:
                return cls(number or total, total)
        raise InputError(f"--shard takes i/n, with i from 1 to n (or from 0 to n - 1), not '{text}'")

    def share(self, tasks: Sequence[Task]) -> Sequence[Task]:
        """A run of neighbours, which need few trunks, among the tasks that fill blocks."""
        filling = [task for task in tasks if task.blocks]
        return filling[
            (self.number - 1) * len(filling) // self.total : self.number * len(filling) // self.total
        ]


def pending_tasks(grid: StoredGrid, tasks: Sequence[Task], wanted: Sequence[Task]) -> list[Task]:
    """The wanted tasks that lack a result, and the ancestors that owe them a seed. Parents come first."""
    if len(wanted) == len(tasks) and not has_results(grid):
        return list(tasks)
    pending = {task.name for task in wanted if missing_seeds(grid, task) or missing_blocks(grid, task)}
    for task in reversed(tasks):
        if task.name in pending and task.parent is not None and not holds(grid.seed, task.seed):
            pending.add(task.parent)
    return [task for task in tasks if task.name in pending]


def run_tasks(pool: Pool, grid: StoredGrid, tasks: Sequence[Task], progress: Progress) -> None:
    """Run the tasks. One that fails is retried, and is reported when all independent ones have finished."""
    left = {task.name: task for task in tasks}
    attempts: Counter[str] = Counter()
    causes: dict[str, str] = {}
    is_first = True
    while batch := _next_batch(left, attempts, causes):
        if isinstance(pool, OwnProcess):
            outcomes = _own_outcomes(pool, grid, batch)
        else:
            # What a first batch leaves is slow or has failed, and so goes alone.
            outcomes, is_first = _outcomes(pool, grid, batch, pool.local_workers if is_first else None), False
        for task, failure in outcomes:
            if failure is None:
                del left[task.name]
                progress.advance()
            elif failure.disk_full:
                raise GridderError(f"there is no room for {grid.location}: {failure.cause}")
            elif failure.task == task.name and not isinstance(failure, Postponed):
                attempts[task.name] += 1
                causes[task.name] = failure.cause
                if attempts.total() <= _REPORTED:
                    log(f"{task.place} failed (attempt {attempts[task.name]} of {ATTEMPTS}): {failure.cause}")
    if left:
        failed = [task for task in left.values() if attempts[task.name] == ATTEMPTS]
        lines = [f"{len(failed)} of {progress.total} {progress.unit} failed {ATTEMPTS} times"]
        if len(left) > len(failed):
            lines[0] += f", and {len(left) - len(failed)} that start from them were left out"
        lines += [f"  {task.place}: {causes[task.name]}" for task in failed[:_REPORTED]]
        if len(failed) > _REPORTED:
            lines.append(f"  and {len(failed) - _REPORTED} more")
        raise GridderError("\n".join(lines))


def _next_batch(left: dict[str, Task], attempts: Counter[str], causes: dict[str, str]) -> list[Task]:
    hopeful: dict[str, Task] = {}
    for name, task in left.items():
        if attempts[name] < ATTEMPTS and (task.parent not in left or task.parent in hopeful):
            # Dask blames a death on every task that the worker was given, so the last attempt is made alone.
            if attempts[name] == ATTEMPTS - 1 and causes[name] == _DEATH and task.parent not in left:
                return [task]
            hopeful[name] = task
    return list(hopeful.values())


def _own_outcomes(
    pool: Pool, grid: StoredGrid, tasks: Sequence[Task]
) -> Iterator[tuple[Task, Failure | None]]:
    workshop = Workshop(grid)
    failures: dict[str | None, Failure] = {}
    with threadpool_limits(1):
        for task in tasks:
            pool.watch()
            try:
                if task.parent in failures:
                    raise failures[task.parent]
                with failing_as(task.name), one_at_a_time():
                    workshop.run(task.name)
            except Failure as failure:
                failures[task.name] = failure
            yield task, failures.get(task.name)


def _outcomes(
    pool: Pool, grid: StoredGrid, tasks: Sequence[Task], workers: int | None
) -> Iterator[tuple[Task, Failure | None]]:
    futures: dict[str | None, Future] = {}
    by_key: dict[Any, Bundle] = {}
    for priority, level in levels(tasks, workers):
        submitted = pool.client.map(
            run_bundle,
            [tuple(task.name for task in bundle) for bundle in level],
            [futures.get(bundle[0].parent) for bundle in level],
            address=grid.location.address,
            revision=grid.revision,
            key="trunk" if level[0][0].seeds else "branch",
            pure=False,
            priority=priority,
        )
        for bundle, future in zip(level, submitted, strict=True):
            futures[bundle[0].name], by_key[future.key] = future, bundle
    for future in pool.completed(futures.values()):
        error = future.exception() if future.status == "error" else None
        yield from _shared_out(error, by_key[future.key], by_key)


def _shared_out(
    error: BaseException | None, bundle: Bundle, by_key: Mapping[Any, Bundle]
) -> list[tuple[Task, Failure | None]]:
    """The outcome of each task of a bundle, which ends at its first failure. That may be an ancestor's."""
    if isinstance(error, KilledWorker):
        killer = by_key.get(error.task, bundle)
        return [(task, Failure(task.name if killer is bundle else killer[0].name, _DEATH)) for task in bundle]
    if error is not None and not isinstance(error, Failure):
        error = Failure(bundle[0].name, f"{type(error).__name__}: {error}")
    names = [task.name for task in bundle]
    done = names.index(error.task) if error and error.task in names else 0
    return [(task, None if k < done else error) for k, task in enumerate(bundle)]
