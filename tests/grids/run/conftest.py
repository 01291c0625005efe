import os
import shutil
import signal
from contextlib import suppress
from pathlib import Path

import pytest
import run_support
from run_support import bits, gridder, threads_client, write_card


@pytest.fixture(scope="session")
def card(tmp_path_factory):
    return write_card(tmp_path_factory.mktemp("card"))


@pytest.fixture(scope="session")
def undisturbed(card):
    """The grid of the tiny card, from one worker."""
    assert gridder("run", card, "--out", card.parent / "tiny.zarr", "--workers", 1) == 0
    return card.parent / "tiny.zarr"


@pytest.fixture(scope="session")
def right_bits(undisturbed):
    return bits(undisturbed)


@pytest.fixture(scope="module")
def scheduler():
    with threads_client() as client:
        yield client.scheduler.address


@pytest.fixture
def run(card, scheduler):
    return lambda out, *words, card=card: gridder("run", card, "--out", out, "--scheduler", scheduler, *words)


@pytest.fixture
def computed(monkeypatch):
    """The names of the tasks that the workers of ``scheduler`` compute."""
    from gridder.grids.plan import compute

    names, original = [], compute.compute_task

    def counted(plan, system, task, seed):
        names.append(task.name)
        return original(plan, system, task, seed)

    monkeypatch.setattr(compute, "compute_task", counted)
    return names


@pytest.fixture
def probe(tmp_path_factory, monkeypatch):
    """The folder that steers the workers of commands started from now on (probe.py)."""
    folder = tmp_path_factory.mktemp("probe")
    monkeypatch.setenv("PROBE_FOLDER", str(folder))
    shutil.copy(Path(__file__).with_name("probe.py"), folder / "sitecustomize.py")
    monkeypatch.setenv("PYTHONPATH", str(folder), prepend=os.pathsep)
    return folder


@pytest.fixture
def hold(probe):
    """A file that keeps the run from finishing for as long as it exists."""
    (probe / "hold").touch()
    return probe / "hold"


@pytest.fixture
def start():
    """Starts commands, and kills what is left of them after the test."""
    processes = []

    def start(*words, **options):
        processes.append(run_support.start(*words, **options))
        return processes[-1]

    yield start
    for process in processes:
        if process.poll() is None:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
        process.wait()
        process.stderr.close()
