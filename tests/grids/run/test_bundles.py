"""What dask is given: every task once, after its parent, and in bundles that leave no worker idle."""

import pytest

from gridder.grids.plan.plan import Task
from gridder.grids.run.bundles import levels

ROOT = Task("root", "", seeds=("root",))
TRUNKS = [Task(f"trunk-{k}", "", "root", seeds=(f"seed-{k}",)) for k in range(20)]
BRANCHES = [Task(f"branch-{k}", "", f"trunk-{k // 11}", blocks=((k, 0),)) for k in range(220)]
TASKS = [ROOT, *TRUNKS, *BRANCHES]


def bundles(workers):
    return [bundle for _, level in levels(TASKS, workers) for bundle in level]


@pytest.mark.parametrize("workers", [None, 1, 2, 16, 500])
def test_each_task_comes_once_and_after_its_parent(workers):
    seen = {None}
    for bundle in bundles(workers):
        assert len({task.parent for task in bundle}) == 1 and bundle[0].parent in seen
        assert len(bundle) == 1 or not any(task.seeds for task in bundle)
        assert seen.isdisjoint(task.name for task in bundle)
        seen.update(task.name for task in bundle)
    assert len(seen) == 1 + len(TASKS)
    priorities = [priority for priority, _ in levels(TASKS, workers)]
    assert priorities == sorted(set(priorities), reverse=True)


@pytest.mark.parametrize("workers", [2, 3, 16])
def test_workers_finish_within_one_task_of_each_other(workers):
    loads = [0] * workers
    for bundle in bundles(workers):
        loads[loads.index(min(loads))] += len(bundle)
    assert max(loads) - min(loads) <= 1


def test_only_few_local_workers_get_bundles():
    assert len(bundles(2)) < len(TASKS) / 3
    assert len(bundles(None)) == len(bundles(500)) == len(TASKS)
