"""The tree of tasks: what is left to do, in which order, and how often a task is tried."""

import errno
from collections import Counter, defaultdict, deque
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from gridder.cluster.executor import ATTEMPTS, Executor, WorkerDied
from gridder.errors import GridderError, InputError
from gridder.grids.plan.plan import Task
from gridder.grids.run.worker import TaskRunner, holds, missing_blocks, missing_seeds
from gridder.grids.store.reader import StoredGrid
from gridder.grids.store.scan import has_results
from gridder.progress import Progress, log

MAX_SHARDS = 1_000_000

_REPORTED = 10
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


class Shard(NamedTuple):
    """One of ``total`` disjoint parts of a run, which are numbered from 1."""

    number: int
    total: int

    @classmethod
    def parse(cls, text: str) -> "Shard":
        """Read i/n. Job arrays count from 0 or from 1, so 0/n is another name of n/n."""
        parts = [part.strip() for part in text.split("/")]
        if len(parts) == 2 and all(part.isdecimal() and len(part) < 20 for part in parts):
            number, total = map(int, parts)
            if 1 <= total <= MAX_SHARDS and number <= total:
                return cls(number or total, total)
        raise InputError(f"--shard takes i/n, with i from 1 to n (or from 0 to n - 1), not '{text}'")

    def share(self, tasks: Sequence[Task]) -> Sequence[Task]:
        """This shard's tasks among those that fill blocks. They are neighbours, and so need few trunks."""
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


def run_tasks(executor: Executor, grid: StoredGrid, tasks: Sequence[Task], progress: Progress) -> None:
    """Run each task after its parent. A failure is retried, and is reported when the others are done."""
    left = {task.name: task for task in tasks}
    children: dict[str | None, list[Task]] = defaultdict(list)
    for task in tasks:
        children[task.parent if task.parent in left else None].append(task)
    waiting: deque[str] = deque()
    _enqueue(children[None], waiting)
    attempts: Counter[str] = Counter()
    causes: dict[str, str] = {}
    for name, _, error in executor.outcomes(TaskRunner(grid.location.address, grid.revision), waiting):
        if error is None:
            del left[name]
            progress.advance()
            _enqueue(children[name], waiting)
        elif isinstance(error, OSError) and error.errno in _NO_ROOM:
            raise GridderError(f"there is no room for {grid.location}: {error}")
        elif isinstance(error, WorkerDied):  # The executor has tried again already.
            causes[name] = "its worker died each time, perhaps for lack of memory or of wall time"
        else:
            attempts[name] += 1
            cause = (
                f"{error}"
                if isinstance(error, GridderError | OSError)
                else f"{type(error).__name__}: {error}"
            )
            if attempts.total() <= _REPORTED:
                log(f"{left[name].place} failed (attempt {attempts[name]} of {ATTEMPTS}): {cause}")
            if attempts[name] < ATTEMPTS:
                waiting.append(name)
            else:
                causes[name] = cause
    if left:
        raise GridderError(_report(left, causes, progress))


def _enqueue(ready: Sequence[Task], waiting: deque[str]) -> None:
    """Put first the tasks that others wait for, from the grid's edges inward, as the edges are slowest."""
    seeding = [task.name for task in ready if task.seeds]
    middle_first = sorted(range(len(seeding)), key=lambda k: abs(2 * k + 1 - len(seeding)))
    waiting.extendleft(seeding[k] for k in middle_first)
    waiting.extend(task.name for task in ready if not task.seeds)


def _report(left: Mapping[str, Task], causes: Mapping[str, str], progress: Progress) -> str:
    failed = [task for name, task in left.items() if name in causes]
    lines = [f"{len(failed)} of {progress.total} {progress.unit} failed {ATTEMPTS} times"]
    if len(left) > len(failed):
        lines[0] += f", and {len(left) - len(failed)} that start from them were left out"
    lines += [f"  {task.place}: {causes[task.name]}" for task in failed[:_REPORTED]]
    if len(failed) > _REPORTED:
        lines.append(f"  and {len(failed) - _REPORTED} more")
    return "\n".join(lines)
