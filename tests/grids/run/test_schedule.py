"""The order of the tasks: each once and after its parent, and first those that others wait for."""

from types import SimpleNamespace

import pytest

from gridder.cluster.executor import Executor
from gridder.grids.plan.plan import Task
from gridder.grids.run import schedule
from gridder.progress import Progress

ROOT = Task("root", "", seeds=("root",))
TRUNKS = [Task(f"trunk-{k}", "", "root", seeds=(f"seed-{k}",)) for k in range(20)]
BRANCHES = [Task(f"branch-{k}", "", f"trunk-{k // 11}", blocks=((k, 0),)) for k in range(220)]


@pytest.mark.parametrize("tasks", [[ROOT, *TRUNKS, *BRANCHES], [*TRUNKS[5:], *BRANCHES]])
def test_each_task_comes_once_and_after_its_parent(tasks, monkeypatch):
    order = []
    monkeypatch.setattr(schedule, "TaskRunner", lambda *_: order.append)
    grid = SimpleNamespace(location=SimpleNamespace(address=""), revision="")
    schedule.run_tasks(Executor(), grid, tasks, Progress(len(tasks), "contours"))
    assert sorted(order) == sorted(task.name for task in tasks)
    assert all(order.index(task.parent) < order.index(task.name) for task in tasks if task.parent in order)
    seeding = [task.name for task in tasks if task.seeds]
    assert set(order[: len(seeding)]) == set(seeding)
    assert "trunk-19" in order[:3]
