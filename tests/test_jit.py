"""The cache of compiled code, on a small package whose kernels call across folders."""

import os
import shutil
import subprocess
import sys

import pytest
from support import ROOT

SOURCES = {
    "constants.py": "FACTOR = 3\n",
    "lower/callee.py": """
from ..constants import FACTOR
from gridder.jit import kernel

@kernel
def scaled(x):
    return FACTOR * x
""",
    "pair.py": """
from typing import NamedTuple

class Pair(NamedTuple):
    first: int
    second: int
""",
    "upper/caller.py": """
from gridder.jit import kernel
from ..lower import callee

@kernel
def shifted(x):
    return callee.scaled(x) + 1

@kernel
def first(pair):
    return pair.first
""",
}
PROLOGUE = """
import multiprocessing, os, pathlib, sys, threading
from gridder.jit.kernels import Kernel
from small.pair import Pair
from small.upper.caller import *

compiled, module_for = [], Kernel.module_for
Kernel.module_for = lambda *arguments: compiled.append(1) or module_for(*arguments)
"""
ONCE = "print(shifted(2), first(Pair(1, 2)), len(compiled))"


class Package:
    def __init__(self, folder, cache):
        self.folder, self.cache = folder, cache

    def run(self, program, **environment):
        paths = {"PYTHONPATH": f"{self.folder}:{ROOT}", "GRIDDER_CACHE": str(self.cache)}
        words, environment = (
            [sys.executable, "-B", "-c", PROLOGUE + program],
            os.environ | paths | environment,
        )
        done = subprocess.run(words, env=environment, text=True, timeout=300, capture_output=True)
        assert done.returncode == 0, done.stderr
        self.messages = done.stderr
        return done.stdout.split()

    def edit(self, name, old, new):
        path = self.folder / "small" / name
        path.write_text(path.read_text().replace(old, new))

    def entries(self):
        return sorted(self.cache.glob("*/compiled-*"))


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    folder = tmp_path_factory.mktemp("jit")
    for name, text in SOURCES.items():
        (path := folder / "code/small" / name).parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
    package = Package(folder / "code", folder / "cache")
    assert package.run(ONCE) == ["7", "1", "2"] and package.messages.count("compiling") == 1
    return folder


@pytest.fixture
def package(original, tmp_path):
    """A copy in another place, with a filled cache."""
    shutil.copytree(original, tmp_path, dirs_exist_ok=True)
    return Package(tmp_path / "code", tmp_path / "cache")


def test_another_checkout_with_unrelated_edits_does_without_numba(package):
    package.edit("constants.py", "\n", "\nUNUSED = 4\n")
    assert package.run(ONCE + "; print('numba' in sys.modules)") == ["7", "1", "0", "False"]
    assert not package.messages


@pytest.mark.parametrize(
    ("edit", "results"),
    [
        (("constants.py", "3", "5"), ["11", "1"]),
        (("lower/callee.py", "FACTOR * x", "FACTOR + x"), ["6", "1"]),
        (("pair.py", "first: int\n    second: int", "second: int\n    first: int"), ["7", "2"]),
    ],
)
def test_a_callee_a_constant_behind_it_and_the_order_of_fields_count(package, edit, results):
    package.edit(*edit)
    assert package.run(ONCE)[:2] == results


def test_code_whose_file_changes_under_it_is_not_filed_under_the_new_text(package):
    shutil.rmtree(package.cache)
    edit = "path = pathlib.Path(callee.__file__); path.write_text(path.read_text().replace('* x', '+ x'))\n"
    assert package.run("import time; time.sleep(0.02)\n" + edit + "print(shifted(2))") == ["7"]
    assert package.run("print(shifted(2))") == ["6"]


def test_damaged_entries_are_made_again(package):
    one, two = package.entries()
    one.write_bytes(two.read_bytes())
    two.write_bytes(two.read_bytes()[:-100] + b"x" * 100)
    assert package.run(ONCE) == ["7", "1", "2"]
    assert package.run(ONCE) == ["7", "1", "0"]


def test_kinds_of_processor_are_kept_apart(package):
    before = {path: path.read_bytes() for path in package.entries()}
    assert package.run(ONCE, NUMBA_CPU_NAME="generic") == ["7", "1", "2"]
    assert len(package.entries()) == 4
    assert before == {path: path.read_bytes() for path in before}


def test_many_processes_start_together_on_an_empty_cache(package):
    shutil.rmtree(package.cache)
    values = "values = [2, 2.5, True]\n"
    race = """
first(Pair(1, 2))
def work(index):
    for value in values[index % 3 :] + values[: index % 3]:
        together.wait(200)
        assert shifted(value) == 3 * value + 1
context = multiprocessing.get_context("fork")
together = context.Barrier(8)
children = [context.Process(target=work, args=(index,)) for index in range(8)]
[child.start() for child in children]
[child.join() for child in children]
print(*{child.exitcode for child in children}, *map(shifted, values), len(compiled))
"""
    assert package.run(values + race) == ["0", "7", "8.5", "4", "1"]
    assert len(package.entries()) == 4


def test_a_child_forked_while_a_thread_compiles_can_compile(package):
    program = """
import signal, time
threading.Thread(target=shifted, args=(True,)).start()
while not compiled:
    time.sleep(0.01)
if os.fork() == 0:
    signal.alarm(100)
    print(shifted(0.5), flush=True)
    os._exit(0)
print(os.wait()[1])
"""
    assert package.run(program) == ["2.5", "0"]


def test_a_program_that_debugs_its_own_numba_code_still_runs(package):
    program = "print(shifted(0.5)); import numba; print(numba.njit(first.function) is first.function)"
    assert package.run(program, NUMBA_DISABLE_JIT="1") == ["2.5", "True"]
    assert package.run("print(shifted(True))", NUMBA_OPT="0", NUMBA_DEBUGINFO="1") == ["4"]


def test_bounds_are_checked_on_request_in_intrinsics_too(package):
    (package.folder / "small/reach.py").write_text("""
from gridder.jit import kernel
from gridder.solver.chebyshev.lanes import SINGLE, load, store

@kernel
def copy(array, index, offset):
    array[index] = 1
    store(array, 0, load(array, offset, SINGLE))
""")
    program = """
import numpy
from small.reach import copy
for index, offset in (15, 8), (16, 8), (15, 9), (15, -1):
    try:
        print(copy(numpy.zeros(32)[8:24], index, offset))
    except IndexError:
        print("refused")
"""
    assert package.run(program, NUMBA_BOUNDSCHECK="0") == ["None"] * 4
    for _ in ("compiled", "loaded"):
        assert package.run(program, NUMBA_BOUNDSCHECK="1") == ["None"] + ["refused"] * 3


def test_a_process_without_executable_memory_is_told_so(package):
    program = """
import ctypes, gridder
PR_SET_MDWE = 65
if ctypes.CDLL(None).prctl(PR_SET_MDWE, 1, 0, 0, 0):
    sys.exit()
for value in 2, 2.5:
    try:
        shifted(value)
    except gridder.GridderError as error:
        print(error)
"""
    if not (words := package.run(program)):
        pytest.skip("this system cannot deny executable memory")
    assert words.count("executable,") == 2
