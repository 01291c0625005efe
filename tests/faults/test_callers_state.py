"""A library call leaves its caller's process as it found it, and one worker means one."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from run_support import CARD, write_card

SCRIPT = Path(__file__).with_name("callers_script.py")
BUBBLE = """
variables: [s]
loop_momenta: [k]
external_momenta: [p]
kinematics: {p^2: s}
propagators: [1 - k^2, 1 - (k + p)^2]
integrals: {bubble: "F[1,1]"}
"""
COMMAND = """
import os, sys
from gridder.cli.main import program
from gridder.cluster import processes

# Any work is now worth workers, and to start one is an error.
processes._WORTH_FORKS = processes._WORTH_INTERPRETERS = -1
processes._Worker = lambda: os._exit(7)
os.sched_getaffinity = lambda _: range(8)
sys.exit(program())
"""


def run(tmp_path, *words, **variables):
    environment = os.environ | {"GRIDDER_FLOWS": str(tmp_path / "flows")} | variables
    return subprocess.run(
        [sys.executable, *words], cwd=tmp_path, env=environment, capture_output=True, text=True
    )


@pytest.mark.parametrize(
    "where", [{"workers": 2, "terminal": True}, {"workers": 1, "start_method": "spawn"}, {"client": True}]
)
def test_no_call_changes_the_callers_process(where, tmp_path):
    done = run(tmp_path, SCRIPT, json.dumps(where))
    assert done.returncode == 0, done.stderr
    changes = [json.loads(line) for line in done.stdout.splitlines()]
    assert len(changes) == 13 and [each for each in changes if any(each.values())] == []


def test_what_the_libraries_do_as_they_load_is_undone(tmp_path):
    program = f"""
import os, signal, yaml, gridder
before = dict(os.environ), signal.getsignal(signal.SIGINT)
card = yaml.safe_load({CARD!r}) | {{"cluster": {{"system": "slurm"}}}}
gridder.build_grid(card, "g", workers=1).verify(1, workers=1)
assert (dict(os.environ), signal.getsignal(signal.SIGINT)) == before
"""
    done = run(tmp_path, "-c", "import os; os.environ.pop('KMP_DUPLICATE_LIB_OK', None)" + program)
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize(
    "words",
    [
        "eval bubble.yaml --at s=5",
        "eval bubble.yaml --points points.csv",
        "derive bubble.yaml -o system.yaml",
        "series bubble.yaml --from s=1 --to s=2",
        "plan tiny.yaml",
        "run tiny.yaml --out g; verify g --points 3",
    ],
)
def test_one_worker_means_one(words, tmp_path):
    write_card(tmp_path, BUBBLE, "bubble.yaml")
    write_card(tmp_path, "system: bubble.yaml\naxes: {s: {range: [1, 2]}}\norders: [0]\n")
    (tmp_path / "points.csv").write_text("s\n1\n2\n")
    for command in map(str.split, words.split(";")):
        assert run(tmp_path, "-c", COMMAND, *command).returncode == 7
        done = run(tmp_path, "-c", COMMAND, *command, "--workers", "1")
        assert done.returncode == 0, done.stderr


def test_a_job_with_one_core_starts_no_worker(tmp_path):
    done = run(tmp_path, "-c", COMMAND, "run", write_card(tmp_path), SLURM_CPUS_PER_TASK="1")
    assert done.returncode == 0, done.stderr
