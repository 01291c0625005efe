"""After any fault, the resumed grid has the bits of an undisturbed one, and finished work is not redone."""

import errno
import os
import random
import shutil
import signal
import subprocess
import sys
import time
from contextlib import suppress

import psutil
import pytest
from run_support import BRANCHES, CONTOURS, bits, blocks_done, files, finished, gridder, wait_for
from store_samples import flip_bit

from gridder.errors import PrecisionError
from gridder.grids.plan import compute

SCHEDULER = """
from gridder.cluster.client import own_scheduler
with own_scheduler(n_workers=1, threads_per_worker=1) as client:
    print(client.scheduler.address, flush=True)
    input()
"""


@pytest.fixture
def resume(run, computed, right_bits):
    def resume(grid):
        before, done = finished(grid), blocks_done(grid)
        computed.clear()
        assert run(grid) == 0
        assert bits(grid) == right_bits
        assert before.items() <= finished(grid).items()
        assert sum(name.startswith("branch") for name in computed) == BRANCHES - done
        assert ("root" in computed) == ("bookkeeping/seeds/root" not in before)
        assert [path for path in grid.rglob(".*") if path.parent.name != "locks"] == []
        assert list(grid.glob("bookkeeping/locks/run.*")) == []

    return resume


def workers_of(pid):
    return psutil.Process(pid).children()


def have_ended(processes):
    def has_ended(process):
        with suppress(psutil.NoSuchProcess):
            return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
        return True

    return all(map(has_ended, processes))


@pytest.mark.parametrize("moment", range(20))
def test_sigkill(moment, card, undisturbed, right_bits, start, resume, probe, hold, tmp_path):
    """A moment is a number of files written, and a little more."""
    grid, chance = tmp_path / "g", random.Random(moment)
    victim = ("everything", "parent", "worker")[moment % 3]
    written = 1 + int((moment + chance.random()) / 20 * (len(files(undisturbed)) - 8))
    process = start("run", card, "--out", grid, "--workers", 1 if moment % 6 == 0 else 2)
    wait_for(lambda: len(files(grid)) >= written or process.poll() is not None)
    assert process.poll() is None, process.stderr.read()
    time.sleep(chance.uniform(0, 0.005))
    workers = wait_for(lambda: workers_of(process.pid)) if victim == "worker" else workers_of(process.pid)
    before = finished(grid)
    if victim == "worker":
        workers[0].kill()
        hold.unlink()
    else:
        (os.killpg if victim == "everything" else os.kill)(process.pid, signal.SIGKILL)
    log = process.communicate(timeout=120)[1]
    wait_for(lambda: have_ended(workers))
    if victim == "worker":
        assert process.returncode == 0, log
        assert bits(grid) == right_bits
        assert len((probe / "computed").read_text().split()) <= CONTOURS + 1
    else:
        assert blocks_done(grid) < BRANCHES
        resume(grid)
    assert before.items() <= finished(grid).items()


def test_sigkill_of_the_workers_and_of_their_replacements(card, right_bits, start, hold, tmp_path):
    process, killed = start("run", card, "--out", tmp_path / "g", "--workers", 2), set()
    wait_for(lambda: blocks_done(tmp_path / "g"))
    for _ in range(2):
        for worker in wait_for(lambda: set(workers_of(process.pid)) - killed):
            killed.add(worker)
            worker.kill()
    hold.unlink()
    log = process.communicate(timeout=120)[1]
    assert process.returncode == 0, log
    assert bits(tmp_path / "g") == right_bits


def test_sigkill_of_a_scheduler_in_another_process(card, start, resume, hold, tmp_path):
    with subprocess.Popen(
        [sys.executable, "-c", SCHEDULER], stdin=-1, stdout=-1, stderr=-3, text=True
    ) as scheduler:
        process = start(
            "run", card, "--out", tmp_path / "g", "--scheduler", scheduler.stdout.readline().strip()
        )
        wait_for(lambda: blocks_done(tmp_path / "g") >= 5)
        workers = workers_of(scheduler.pid)
        scheduler.kill()
    log = process.communicate(timeout=60)[1]
    assert process.returncode == 1
    assert "scheduler was lost" in log and "To resume" in log and "Traceback" not in log
    wait_for(lambda: have_ended(workers))
    resume(tmp_path / "g")


@pytest.mark.parametrize(
    ("send", "name"), [(os.kill, "SIGTERM"), (os.killpg, "SIGTERM"), (os.killpg, "SIGINT")]
)
@pytest.mark.parametrize("count", [1, 2])
def test_a_signal_stops_the_run_cleanly(send, name, count, card, start, resume, hold, tmp_path):
    grid = tmp_path / "my grid"
    process = start("run", card, "--out", grid, "--workers", count, "--overwrite")
    wait_for(lambda: blocks_done(grid) >= 3)
    workers = workers_of(process.pid)
    send(process.pid, getattr(signal, name))
    log = process.communicate(timeout=30)[1]
    assert (process.returncode, have_ended(workers), os.listdir(grid / "bookkeeping/locks")) == (1, True, [])
    command = f"gridder run {card} --out '{grid}' --workers {count}"
    assert log.endswith(f"{name}. Finished work is kept. To resume, run: {command}\n")
    assert "Traceback" not in log
    resume(grid)


def test_a_contour_that_kills_its_workers_does_not_take_others_with_it(card, start, resume, probe, tmp_path):
    (probe / "die-trunk-1").touch()
    log = start("run", card, "--out", tmp_path / "g", "--workers", 2).communicate(timeout=240)[1]
    assert f"1 of {CONTOURS} contours failed 3 times, and 10 that start from them" in log, log
    assert "its worker died each time" in log
    assert blocks_done(tmp_path / "g") == BRANCHES - 10
    resume(tmp_path / "g")


@pytest.mark.parametrize(("harm", "cause"), [("die", "its worker died each time"), ("fail", "as asked")])
def test_a_bad_contour_is_blamed_alone(harm, cause, card, start, resume, probe, tmp_path):
    (probe / f"{harm}-branch-3.0").touch()
    log = start("run", card, "--out", tmp_path / "g", "--workers", 2).communicate(timeout=240)[1]
    report = log.partition("gridder: error: ")[2].splitlines()
    assert report[0] == f"1 of {CONTOURS} contours failed 3 times" and cause in report[1], log
    names = (probe / "computed").read_text().split()
    assert [names.count(f"branch-{line}.0") for line in (2, 3, 4)] == [1, 3, 1]
    assert blocks_done(tmp_path / "g") == BRANCHES - 1
    resume(tmp_path / "g")


@pytest.mark.parametrize("room", [3, 30, 100])
def test_a_disk_that_reports_being_full(room, run, resume, computed, tmp_path, monkeypatch, capsys):
    def sync(_):
        if len(files(tmp_path)) >= room:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", sync)
        assert run(tmp_path / "g") == 1
        time.sleep(0.2)  # for the tasks that were under way
    assert "No space left" in capsys.readouterr().err
    assert len(computed) < CONTOURS
    resume(tmp_path / "g")


def test_a_disk_that_is_really_full(card, resume, tmp_path, capsys):
    if not shutil.which("mount") or subprocess.call(
        ["mount", "-t", "tmpfs", "-o", "size=400k", "full", tmp_path]
    ):
        pytest.skip("this user cannot mount a small file system")
    try:
        assert gridder("run", card, "--out", tmp_path / "g", "--workers", 1) == 1
        assert "there is no room" in capsys.readouterr().err
        assert 0 < blocks_done(tmp_path / "g") < BRANCHES
        subprocess.check_call(["mount", "-o", "remount,size=4m", tmp_path])
        resume(tmp_path / "g")
    finally:
        subprocess.check_call(["umount", "--lazy", tmp_path])


@pytest.mark.parametrize("harm", [flip_bit, os.remove])
def test_a_damaged_chunk_is_found_not_served_and_alone_repaired(
    harm, run, undisturbed, right_bits, computed, tmp_path, capsys
):
    grid = shutil.copytree(undisturbed, tmp_path / "g")
    harm(grid / "value/c.7.0.0.0")
    assert gridder("verify", grid) == 1
    assert "value/c.7.0.0.0" in "".join(capsys.readouterr())
    assert gridder("lookup", grid, "--at", "l=1/2,z=22/101") == 1
    assert gridder("export", grid, "-o", tmp_path / "exported") == 1
    assert not (tmp_path / "exported").exists()
    assert run(grid) == 0
    assert (computed, bits(grid)) == (["branch-7.0"], right_bits)


def test_damage_to_any_other_file_is_repaired(run, undisturbed, right_bits, computed, tmp_path):
    grid = shutil.copytree(undisturbed, tmp_path / "g")
    redone = {
        "error/c.3.0.0": ["branch-3.0"],
        "bookkeeping/receipts/4.0": ["branch-4.0"],
        "bookkeeping/seeds/root": ["root"],
        "bookkeeping/seeds/seed-15": ["trunk-1"],
    }
    fixed = ["zarr.json", "value/zarr.json", "z/c.0", "s12/c.0.0", "integral/c.0"]
    fixed += [f"bookkeeping/{name}" for name in ("zarr.json", "plan", "system", "manifest", "audit")]
    for key, tasks in (redone | {key: [] for key in fixed}).items():
        for harm in (flip_bit, os.remove):
            harm(grid / key)
            computed.clear()
            assert run(grid) == 0, key
            assert (computed, bits(grid)) == (tasks, right_bits), key


def test_a_failing_contour_is_retried_and_reported_while_the_others_finish(
    run, resume, computed, tmp_path, monkeypatch, capsys
):
    counted, tries = compute.compute_task, []

    def faulty(plan, system, task, seed):
        tries.append(task.name)
        if task.name == "trunk-0" or (task.name == "branch-20.0" and tries.count(task.name) == 1):
            raise ZeroDivisionError("a passing fault")
        if task.name == "branch-29.0":
            raise PrecisionError("too few digits")
        return counted(plan, system, task, seed)

    with monkeypatch.context() as patch:
        patch.setattr(compute, "compute_task", faulty)
        assert run(tmp_path / "g") == 1
    report = capsys.readouterr().err.partition("gridder: error: ")[2].splitlines()
    assert report[0] == f"2 of {CONTOURS} contours failed 3 times, and 10 that start from them were left out"
    assert "the trunk to" in report[1] and report[1].endswith("ZeroDivisionError: a passing fault")
    assert "the branch along l at z" in report[2] and report[2].endswith("too few digits")
    assert [tries.count(name) for name in ("trunk-0", "branch-20.0", "branch-29.0", "branch-0.0")] == [
        3,
        2,
        3,
        0,
    ]
    assert blocks_done(tmp_path / "g") == BRANCHES - 11
    resume(tmp_path / "g")
