"""The order in which dask gets the tasks of a tree, and which of them it gets as one.

Dask spends a third as much on a task as a two-loop line takes. That counts where the scheduler shares its
cores with the workers, so there siblings go in bundles. These shrink toward the end, to even out the load.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby

from gridder.grids.plan.plan import Task

Bundle = tuple[Task, ...]
"""Tasks with one parent, which a worker runs in turn. One that makes seeds is alone."""

_MOST_TASKS = 12
_BUNDLES_AHEAD = 4
"""For each worker, of the size of the present bundle, that the tasks after it could fill."""


def levels(tasks: Sequence[Task], workers: int | None) -> Iterator[tuple[int, list[Bundle]]]:
    """Bundles that share a priority, parents first. Without a number of ``workers``, all tasks are alone."""
    depths: dict[str | None, int] = {}
    feeding: dict[int, list[Bundle]] = defaultdict(list)
    leaves: dict[int, list[Bundle]] = defaultdict(list)
    for task in tasks:
        depths[task.name] = depths.get(task.parent, -1) + 1
        if task.seeds:
            feeding[depths[task.name]].append((task,))
    for bundle in _bundled(_from_the_edges([task for task in tasks if not task.seeds]), workers):
        leaves[len(bundle)].append(bundle)
    # Tasks that others wait for go first.
    for depth, level in sorted(feeding.items()):
        yield _MOST_TASKS + len(feeding) - depth, level
    yield from sorted(leaves.items(), reverse=True)


def _from_the_edges(leaves: Sequence[Task]) -> list[Task]:
    """Lines at the edges of a grid tend to be slowest, so those in the middle are kept for the end."""
    siblings = [list(group) for _, group in groupby(leaves, lambda task: task.parent)]
    order = sorted(range(len(siblings)), key=lambda k: min(k, len(siblings) - 1 - k))
    return [task for k in order for task in siblings[k]]


def _bundled(leaves: Sequence[Task], workers: int | None) -> Iterator[Bundle]:
    first = 0
    while first < len(leaves):
        size = (len(leaves) - first) // (_BUNDLES_AHEAD * workers) if workers else 1
        _, siblings = next(
            groupby(leaves[first : first + max(1, min(size, _MOST_TASKS))], lambda t: t.parent)
        )
        yield (bundle := tuple(siblings))
        first += len(bundle)
