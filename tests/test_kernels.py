"""Compiled kernels against the same functions in Python's own interpreter."""

import math
import threading
from typing import NamedTuple

import numpy as np
import pytest
from numba.core.errors import TypingError

from gridder.jit import kernel


class Tables(NamedTuple):
    whole: np.ndarray
    flags: np.ndarray


@kernel(forceinline=True)
def first_above(row, limit):
    for k in range(len(row)):
        if row[k] > limit:
            return k
    return -1


@kernel
def loops(out, tables, step, scale, negated):
    for row in range(0, len(out), step):
        if not tables.flags[row]:
            value = first_above(tables.whole[row][1:], 2) + math.sqrt(abs(tables.whole[row, -1])) * scale
            out[row] = -value if negated else value * 1j
    return len(out[:-1]) + out[:-1].sum().real


@pytest.mark.parametrize(("step", "negated"), [(1, True), (np.int64(2), np.False_)])
@pytest.mark.parametrize("order", ["C", "F"])
def test_arrays_numbers_and_tuples_arrive_as_in_python(step, negated, order):
    whole = np.array(np.random.default_rng(0).integers(-3, 12, (20, 4)), np.int32, order=order)
    tables, (compiled, plain) = Tables(whole, np.arange(20) % 3 == 0), np.zeros((2, 20), complex)
    result = loops(compiled, tables, step, 0.75, negated)
    assert result == pytest.approx(loops.function(plain, tables, step, 0.75, negated), rel=1e-14)
    assert compiled.any() and compiled.tolist() == plain.tolist()


@kernel
def double(array, index):
    array[index] += array[index]


def test_each_kind_of_array_gets_its_own_code():
    for array in (np.array([1, 3]), np.array([1, 1.5]), np.array([1, 3]), np.arange(1.0, 5)[::2]):
        expected = [1, 2 * array[1]]
        assert double(array, 1) is None and array.tolist() == expected
    with pytest.raises(OverflowError):
        double(np.ones(2), 2**70)


@kernel
def wait_for(flags):
    flags[0] = 1
    for turn in range(10**10):
        flags[2 + turn % len(flags[2:])] = turn  # It may be any flag, so the next line reads it again.
        if flags[flags[0]]:
            return True
    return False


def test_other_threads_run_beside_a_kernel():
    def answer():
        while not flags[0]:
            pass
        flags[1] = 1

    wait_for(np.ones(5, int))
    flags = np.zeros(5, int)
    threading.Thread(target=answer, daemon=True).start()
    assert wait_for(flags)


@kernel
def allocates(out):
    out[0] = np.ones(3).sum()


@kernel
def needs_numba_at_run_time(out):
    out[0] = math.gamma(out[0])


def test_what_could_not_run_without_numba_is_refused():
    with pytest.raises(TypingError, match="ones"):
        allocates(np.zeros(1))
    with pytest.raises(TypeError, match="only Numba's runtime"):
        needs_numba_at_run_time(np.ones(1))
