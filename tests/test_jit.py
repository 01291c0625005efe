"""The cache of compiled code, on a small package whose functions call across folders."""

import os
import shutil
import subprocess
import sys

import pytest
from support import ROOT

SOURCES = {
    "constants.py": "FACTOR = 3\n",
    "lower/callee.py": """
from constants import FACTOR
from gridder.jit import jit

@jit()
def scaled(x):
    return FACTOR * x
""",
    "upper/caller.py": """
from typing import NamedTuple
from gridder.jit import jit
from lower import callee

class Pair(NamedTuple):
    first: int
    second: int

@jit()
def shifted(x):
    return callee.scaled(x) + 1

@jit()
def first(pair):
    return pair.first
""",
    "kernels.py": """
from constants import FACTOR
from gridder.jit.kernels import kernel
from gridder.jit.routines import routine

@routine
def times(x):
    return FACTOR * x

@kernel
def scale(array):
    array[0] = times(array[0])
""",
}
PROLOGUE = """
import multiprocessing, os, pathlib, threading
from upper.caller import *

def compilations():
    return sum(sum(f.stats.cache_misses.values()) for f in (shifted, first, callee.scaled))
"""


class Package:
    def __init__(self, folder, cache):
        self.folder, self.cache = folder, cache

    def run(self, program, prologue=PROLOGUE, **environment):
        paths = {"PYTHONPATH": f"{self.folder}:{ROOT}", "GRIDDER_CACHE": str(self.cache)}
        words = [sys.executable, "-B", "-c", prologue + program]
        return subprocess.check_output(
            words, env=os.environ | paths | environment, text=True, timeout=300
        ).split()

    def edit(self, name, old, new):
        path = self.folder / name
        path.write_text(path.read_text().replace(old, new))

    def entries(self):
        return sorted(self.cache.glob("*/compiled-*"))


ONCE = "print(shifted(2), first(Pair(1, 2)), compilations())"


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    folder = tmp_path_factory.mktemp("jit")
    for name, text in SOURCES.items():
        (folder / "code" / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / "code" / name).write_text(text)
    assert Package(folder / "code", folder / "cache").run(ONCE) == ["7", "1", "3"]
    return folder


@pytest.fixture
def package(original, tmp_path):
    """A copy in another place, with a filled cache."""
    shutil.copytree(original, tmp_path, dirs_exist_ok=True, copy_function=shutil.copy)
    return Package(tmp_path / "code", tmp_path / "cache")


def test_another_checkout_compiles_nothing(package):
    package.edit("lower/callee.py", "@jit()", "# a comment\n@jit()")
    assert package.run(ONCE) == ["7", "1", "0"]


def test_a_constant_behind_a_callee_and_the_order_of_fields_count(package):
    package.edit("constants.py", "3", "5")
    package.edit("upper/caller.py", "first: int\n    second: int", "second: int\n    first: int")
    assert package.run(ONCE) == ["11", "2", "3"]


def test_damaged_entries_are_made_again(package):
    one, two, three = package.entries()
    one.write_bytes(two.read_bytes())
    two.write_bytes(two.read_bytes()[:-100] + bytes(100))
    three.unlink()
    three.touch()
    assert package.run(ONCE) == ["7", "1", "3"]
    assert package.run(ONCE) == ["7", "1", "0"]


@pytest.mark.slow
def test_kinds_of_processor_are_kept_apart(package):
    before = {path: path.read_bytes() for path in package.entries()}
    assert package.run(ONCE, NUMBA_CPU_NAME="generic") == ["7", "1", "3"]
    assert len(package.entries()) == 6
    assert before == {path: path.read_bytes() for path in before}


def test_many_processes_start_together_on_an_empty_cache(package):
    shutil.rmtree(package.cache)
    values = "values = [2, 2.5, 2j, True]\n"
    race = """
shifted.targetctx.refresh()
def work(index):
    for value in values[index % 4 :] + values[: index % 4]:
        together.wait(200)
        assert shifted(value) == 3 * value + 1
context = multiprocessing.get_context("fork")
together = context.Barrier(8)
children = [context.Process(target=work, args=(index,)) for index in range(8)]
[child.start() for child in children]
[child.join() for child in children]
print(*{child.exitcode for child in children}, *map(shifted, values), compilations())
"""
    assert package.run(values + race) == ["0", "7", "8.5", "(1+6j)", "4", "0"]
    assert len(package.entries()) == 8


@pytest.mark.slow
def test_a_child_forked_while_a_thread_compiles_can_compile(package):
    program = """
import signal, time
from numba.core.compiler_lock import global_compiler_lock
busy = threading.Event()
def compile_slowly():
    with global_compiler_lock:
        busy.set()
        time.sleep(0.2)
        shifted(2j)
threading.Thread(target=compile_slowly).start()
busy.wait()
if os.fork() == 0:
    signal.alarm(100)
    print(shifted(0.5), flush=True)
    os._exit(0)
print(os.wait()[1])
"""
    assert package.run(program) == ["2.5", "0"]


KERNEL = """
import numpy, sys, kernels
kernels.scale(array := numpy.array([2]))
print(*array, "gridder.jit.translator" in sys.modules, "numba" in sys.modules)
"""


def test_a_kernel_is_cached_healed_and_follows_its_constants(package):
    before = set(package.entries())
    assert package.run(KERNEL, prologue="") == ["6", "True", "False"]
    assert package.run(KERNEL, prologue="") == ["6", "False", "False"]
    entry = max(set(package.entries()) - before, key=lambda path: path.stat().st_size)
    entry.write_bytes(entry.read_bytes()[:-100] + bytes(100))
    assert package.run(KERNEL, prologue="") == ["6", "True", "False"]
    package.edit("constants.py", "3", "5")
    assert package.run(KERNEL, prologue="") == ["10", "True", "False"]


def test_a_kernel_whose_file_changes_under_it_is_not_compiled(package):
    program = """
import gridder, numpy, pathlib, kernels
path = pathlib.Path(kernels.__file__)
path.write_text(path.read_text().replace("FACTOR * x", "FACTOR + x"))
try:
    kernels.scale(numpy.array([2]))
except gridder.GridderError as error:
    print(error)
"""
    assert "changed" in package.run(program, prologue="")
