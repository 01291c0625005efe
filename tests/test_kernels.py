"""Compiled kernels against the same functions in Python's own interpreter."""

import math
from typing import NamedTuple

import numpy as np
import pytest

from gridder.jit import linking, machine
from gridder.jit.kernels import kernel
from gridder.jit.routines import inline, routine
from gridder.jit.translator import Untranslatable

SHIFT = 3


class Tables(NamedTuple):
    whole: np.ndarray
    flags: np.ndarray


@kernel
def integers(out, a, b):
    for k, x in enumerate(a):
        y = b[k]
        out[k, 0], out[k, 1] = divmod(x, y)
        out[k, 2] = x // y * 1000 + x % y
        out[k, 3] = (x << SHIFT) + (y >> 1) - (x | y) + (x & y)
        out[k, 4] = max(x, y, -5) * min(abs(x), 7) + (x > y) + 2 * (-9 < x <= y) + 4 * (not x)
        out[k, -1] = int(x / y * 2.5) + (1 if (x > 0 and y > 0) or x == y else -1)


@inline
def turned(z, pair):
    return z * complex(pair[0], pair[1]) - 1, (pair[1], -pair[0])


@kernel
def floats(out, numbers, scale):
    z, pair = 0j, (scale, 0.5)
    for k in range(len(numbers) - 1, -1, -2):
        z, pair = turned(z + numbers[k], pair)
        out[k] = -z + math.sqrt(abs(z.imag)) + 0.5**k / max(z.real, 1)


@routine
def first_above(row, limit):
    for k in range(len(row)):
        if row[k] > limit:
            return k
    return -1


@kernel
def loops(out, tables, step):
    whole, flags = tables
    for row in range(0, len(whole), step):
        if tables.flags[row]:
            continue
        out[row], count = first_above(whole[row][1:], 2), whole[row, 0]
        while True:
            count = count - 3
            if count < 0:
                break
            out[row] += count
        flags[row] |= out[row] > whole[-1, whole.shape[1] - 1]


def same_results(function, make):
    compiled, plain = make(), make()
    function(*compiled)
    function.function(*plain)
    assert compiled[0].any()
    np.testing.assert_equal(compiled, plain)


def test_integers_round_and_compare_as_in_python():
    a, b = np.array([(x, y) for x in range(-12, 13) for y in range(-5, 6) if y]).T
    same_results(integers, lambda: (np.zeros((len(a), 6), int), a.copy(), b.astype(np.int32)))


def test_complex_numbers_and_tuples():
    numbers = np.arange(9) * (0.5 - 0.25j)
    same_results(floats, lambda: (np.zeros(9, complex), numbers, 0.75))


@pytest.mark.parametrize("step", [1, np.int64(2)])
def test_loops_slices_and_early_returns(step):
    whole = np.random.default_rng(0).integers(-3, 12, (20, 4))
    same_results(loops, lambda: (np.zeros(20, np.int32), Tables(whole, np.arange(20) % 3 == 0), step))


@pytest.mark.parametrize("damage", [b"\x7fELF\x02\x02", b"\xcf\xfa\xed\xfe\x07\x00"])
def test_llvm_links_what_our_own_linker_refuses(monkeypatch, damage):
    """Big-endian ELF and Mach-O stand for the other platforms."""
    monkeypatch.setattr(machine, "link", lambda code, entry: linking.link(damage + code[6:], entry))
    monkeypatch.setattr(machine, "_owners", owners := [])
    numbers = np.arange(9) * (0.5 - 0.25j)
    same_results(kernel(floats.function), lambda: (np.zeros(9, complex), numbers, 0.75))
    assert [type(owner).__name__ for owner in owners] == ["ExecutionEngine"]


@kernel
def double(array):
    array[0] += array[0]


def test_each_kind_of_array_gets_its_own_code():
    for array in (np.array([3]), np.array([1.5]), np.array([2j]), np.array([3]), np.array([1.5])):
        expected = 2 * array
        double(array)
        assert array == expected
    with pytest.raises(TypeError, match="contiguous"):
        double(np.zeros(4)[::2])
    with pytest.raises(OverflowError):
        loops(np.zeros(1, int), Tables(np.zeros((1, 1), int), np.ones(1, bool)), 2**70)


@kernel
def changes_type(out):
    total = 0
    total += 0.5
    out[0] = total


@kernel
def makes_a_list(out):
    out[0] = len([1.0])


@pytest.mark.parametrize("function", [changes_type, makes_a_list])
def test_other_python_is_refused_with_its_line(function):
    with pytest.raises(Untranslatable, match=r"test_kernels\.py:\d+"):
        function(np.zeros(1))
