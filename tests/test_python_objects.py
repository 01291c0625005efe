"""What Python programs expect of systems, series and results."""

import copy
import multiprocessing
import pickle
import random
import subprocess
import sys
from collections.abc import Mapping

import numpy as np
import pytest
from flint import arb, ctx
from series_support import system

import gridder
from gridder.algebra.flint_pickle import allow_pickling

POINT = {"s12": 5, "p4sq": "13/25", "s13": -1}
QUADRATURE = 0.894334511878058 + 0.604708613771115j
"""J6 at ε², from Feynman parameters."""
DUPLICATES = [copy.copy, copy.deepcopy, lambda thing: pickle.loads(pickle.dumps(thing))]


@pytest.fixture(scope="module")
def power():
    """x^ε/ε and a constant."""
    boundary = {"at": {"x": 1}, "values": {"f": "1/eps", "g": 3}}
    return system(["f", "g"], {"f": {"f": "eps/x"}}, boundary, orders="-1..1")


def test_a_result_is_a_mapping_with_coefficients_by_power(power):
    result = power.evaluate({"x": np.array(2.0)})
    assert isinstance(result, Mapping)
    assert (list(result), len(result), "f" in result, "h" in result) == (["f", "g"], 2, True, False)
    assert dict(result) == result.integrals == result
    assert result.get("h") is None
    assert complex(result.coefficient("f", -1)) == 1
    assert complex(result.coefficient("f", 0)) == pytest.approx(np.log(2), rel=1e-15)
    with pytest.raises(gridder.InputError, match=r"no order 2 in eps, only \[-1, 0, 1\]"):
        result.coefficient("f", 2)


def test_a_divergent_name_says_so(power):
    result = power.evaluate({"x": 0})
    assert "f" not in result
    with pytest.raises(KeyError, match=r"^f diverges at this point: .*log"):
        result["f"]


@pytest.mark.parametrize("duplicate", DUPLICATES)
def test_duplicates_give_the_same_bits(power, duplicate):
    result = power.evaluate({"x": 3}, 30)
    assert duplicate(power).evaluate({"x": 3}, 30) == duplicate(result) == result
    series = power.series({"x": 0}, {"x": 2}, 30)
    assert [duplicate(series)(t) for t in (0, "1/7", 1)] == [series(t) for t in (0, "1/7", 1)]
    assert str(duplicate(series)) == str(series)
    assert duplicate(series.segments[0]).terms("f", 1) == series.segments[0].terms("f", 1)


def test_balls_keep_their_radii():
    allow_pickling()
    rng = random.Random(1)
    with ctx.workprec(300):
        balls = [arb(rng.random()).exp() + arb(0, rng.random() ** 40) for _ in range(200)]
    for ball, other in zip(balls, copy.deepcopy(balls), strict=True):
        assert (ball.mid().man_exp(), ball.rad().man_exp()) == (other.mid().man_exp(), other.rad().man_exp())


def test_a_system_outlives_its_file_in_another_process(tmp_path):
    file = tmp_path / "s.yaml"
    file.write_text(
        "{variables: [x], masters: [f], equations: {x: {f: 2 f/x}}, boundary: {at: {x: 1}, values: {f: 1}}}"
    )
    loaded = gridder.load_system(file)
    file.unlink()
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        (result,) = pool.map(loaded.evaluate, [{"x": 3}])
    assert complex(result.coefficient("f", 0)) == pytest.approx(9, rel=1e-15)


FORK = f"""
import multiprocessing, threading, time, gridder

def value(_=None):
    return complex(gridder.load_system("hj-1l").evaluate({POINT})["J6"][2])

def busy():
    while True:
        value()

threading.Thread(target=busy, daemon=True).start()
for pause in (0.05, 0.5, 0.1, 0.1):  # While it imports, loads its kernel, and computes.
    time.sleep(pause)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        print(pool.apply_async(value).get(timeout=300), flush=True)
import os; os._exit(0)
"""


def test_a_child_works_whatever_another_thread_was_doing():
    done = subprocess.run([sys.executable, "-c", FORK], capture_output=True, text=True, check=True)
    assert [complex(line) for line in done.stdout.split()] == pytest.approx([QUADRATURE] * 4, rel=1e-14)
