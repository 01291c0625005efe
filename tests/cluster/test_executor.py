"""The executor gives the same results in this process, in forks, in new interpreters and on dask."""

import multiprocessing
import os
import pickle
import sys
import threading
from contextlib import ExitStack, contextmanager

import psutil
import pytest
from executor_support import blas_threads, die_if_marked, inverse, nested_work, sleep_or_fail, square
from run_support import wait_for

from gridder.cluster import processes
from gridder.cluster.client import own_scheduler
from gridder.cluster.cores import _ALLOCATIONS, allocated_cores
from gridder.cluster.current import current_executor
from gridder.cluster.workers import Workers
from gridder.errors import GridderError

LOCAL = ["forks", "interpreters"]


@contextmanager
def executor_on(kind):
    with ExitStack() as stack:
        patch = stack.enter_context(pytest.MonkeyPatch.context())
        patch.setattr(processes, "_can_fork", lambda: kind == "forks")
        workers = Workers(1 if kind == "here" else 2)
        if kind == "dask":
            workers = Workers(scheduler=stack.enter_context(own_scheduler(n_workers=2, threads_per_worker=1)))
        stack.enter_context(workers.chosen())
        yield stack.enter_context(current_executor())


def children():
    return set(psutil.Process().children())


@pytest.mark.parametrize("kind", ["here", *LOCAL, "dask"])
def test_results_errors_threads_and_nested_work(kind):
    with executor_on(kind) as executor:
        squares, pids = zip(*executor.map(square, range(40)), strict=True)
        assert squares == tuple(n * n for n in range(40))
        assert (os.getpid() in pids) == (kind == "here")
        assert kind not in LOCAL or len(set(pids)) == 2
        with pytest.raises(ZeroDivisionError):
            executor.map(inverse, [2, 0, 1, 4])
        assert executor.map(inverse, [2, 4]) == [0.5, 0.25]
        assert executor.map(blas_threads, "ab") == [{1}, {1}]
        assert executor.map(nested_work, "ab") == [True, True]
        assert executor.map(square, []) == []


def test_a_long_text_goes_to_dask_once(monkeypatch):
    text, sizes = "system " * 10**5, []
    with executor_on("dask") as executor:
        submit = executor._submit

        def measured(function, items):
            sizes.append(len(pickle.dumps(items)))
            return submit(function, items)

        monkeypatch.setattr(executor, "_submit", measured)
        jobs = [(text + "x", number) for number in range(20)]
        assert executor.map(list, jobs) == [*map(list, jobs)]
    assert len(text) < sum(sizes) < 2 * len(text)


@pytest.mark.parametrize("kind", LOCAL)
def test_an_item_survives_two_deaths_but_not_three(kind, tmp_path):
    paths = [tmp_path / name for name in "abc"]
    for path, deaths in zip(paths, ["", "xx", "x"], strict=True):
        path.write_text(deaths)
    with executor_on(kind) as executor:
        assert executor.map(die_if_marked, paths) == paths
        paths[0].write_text("xxxx")
        with pytest.raises(GridderError, match="workers died again and again"):
            executor.map(die_if_marked, paths)
    assert paths[0].read_text() == "x"


def test_an_error_stops_the_busy_workers_and_the_block_the_others():
    before = children()
    with executor_on("forks") as executor:
        with pytest.raises(ZeroDivisionError):
            executor.map(sleep_or_fail, [1000, 0])
        assert len(children() - before) == 1
    assert children() <= before


def test_a_run_does_not_wait_for_workers_that_cannot_start(monkeypatch):
    monkeypatch.setattr(sys, "executable", "/bin/false")
    with executor_on("interpreters") as executor, pytest.raises(GridderError, match="ended with status 1"):
        executor.map(square, range(4))


def test_the_work_is_done_here_if_the_system_refuses_more_processes(monkeypatch):
    def refuse():
        raise BlockingIOError

    monkeypatch.setattr(os, "fork", refuse)
    with executor_on("forks") as executor:
        assert executor.map(square, [2, 3]) == [(4, os.getpid()), (9, os.getpid())]


def test_nothing_is_forked_beside_a_users_thread(monkeypatch):
    monkeypatch.setattr(os, "fork", None)
    done = threading.Event()
    threading.Thread(target=done.wait).start()
    try:
        with Workers(2).chosen(), current_executor() as executor:
            assert executor.map(square, [3])[0] != (9, os.getpid())
    finally:
        done.set()


def test_a_worker_of_the_users_pool_starts_no_others():
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        assert pool.map(nested_work, "a") == [True]


@pytest.fixture
def large_machine(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64))
    monkeypatch.setattr("gridder.cluster.cores._OWN_CGROUPS", tmp_path / "own")
    monkeypatch.setattr("gridder.cluster.cores._CGROUPS", tmp_path)
    for name in (*_ALLOCATIONS, "_CONDOR_SCRATCH_DIR"):
        monkeypatch.delenv(name, raising=False)


@pytest.mark.parametrize(
    ("variables", "cores"),
    [
        ({}, 64),
        *(({name: "3"}, 3) for name in ("SLURM_CPUS_PER_TASK", "NSLOTS", "NCPUS", "LSB_DJOB_NUMPROC")),
        ({"SLURM_CPUS_PER_TASK": "2", "SLURM_CPUS_ON_NODE": "8"}, 2),
        ({"NSLOTS": "200"}, 64),
        ({"NCPUS": "", "NSLOTS": "0", "PBS_NP": "many"}, 64),
        ({"OMP_NUM_THREADS": "1"}, 64),
        ({"OMP_NUM_THREADS": "4", "_CONDOR_SCRATCH_DIR": "/scratch"}, 4),
    ],
)
def test_the_default_heeds_a_batch_jobs_allocation(variables, cores, large_machine, monkeypatch):
    for name, value in variables.items():
        monkeypatch.setenv(name, value)
    assert allocated_cores() == cores


@pytest.mark.parametrize(
    ("files", "cores"),
    [
        ({"own": "0::/job/step", "job/step/cpu.max": "max 100000", "job/cpu.max": "250000 100000"}, 3),
        ({"own": "0::/", "cpu.max": "50000 100000"}, 1),
        ({"own": "4:cpu:/pod", "cpu/cpu.cfs_quota_us": "400000", "cpu/cpu.cfs_period_us": "100000"}, 4),
        ({"own": "4:cpu:/", "cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, 64),
    ],
)
def test_the_default_heeds_a_cgroups_quota(files, cores, large_machine, tmp_path):
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    assert allocated_cores() == cores


def test_workers_that_died_idle_cost_no_attempt():
    before = children()
    with Workers(4).chosen(), current_executor() as executor:
        executor.prepare(int)
        for worker in children() - before:
            worker.kill()
            wait_for(
                lambda worker=worker: worker.status() == psutil.STATUS_ZOMBIE and worker.num_threads() == 1
            )
        assert executor.map(inverse, [2]) == [0.5]


def test_a_dask_worker_with_other_code_is_refused(monkeypatch):
    with executor_on("dask") as executor:
        monkeypatch.setattr("gridder.cluster.on_dask.code_digest", lambda: "another")
        with pytest.raises(GridderError, match="runs another version of gridder"):
            executor.map(square, [2])
