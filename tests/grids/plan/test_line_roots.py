"""The zeros of formulas along a line, against their closed forms."""

import cmath
import math
from fractions import Fraction

import pytest

from gridder.grids.plan.locus import FormulaLocus
from gridder.grids.plan.map_values import Complex
from gridder.grids.store.formula_symbols import symbolic, symbols

X, Y = symbols("x", "y")
EXP, COS, SIN = (X.apply(name) for name in ("exp", "cos", "sin"))


def locus_of(terms, low, high):
    box = (Fraction(low), Fraction(high)), (Fraction(1), Fraction(2))
    return FormulaLocus.of(["x", "y"], [Complex(symbolic(term)) for term in terms], box)


def narrow(width):
    return [EXP**2, -4 * EXP, 4 + Fraction(width) ** 2], [
        cmath.log(2 + sign * 1j * width) for sign in (-1, 1)
    ]


@pytest.mark.parametrize(
    ("terms", "zeros", "low", "high"),
    [
        ([COS], [math.pi * (k + 1 / 2) for k in range(13)], 0, 40),
        ([EXP, -3], [math.log(3)], -30, 30),
        ([(EXP - 2) ** 2], [math.log(2)], 0, 3),
        ([(EXP - 2) * (EXP - 2 - Fraction(1, 10**9))], [math.log(2), math.log(2 + 1e-9)], 0, 3),
        ([SIN**4], [0, math.pi], 0, math.pi),
        ([(1 - X * X).sqrt()], [-1, 1], -1, 1),
        ([X.sqrt(), -Fraction(1, 1000)], [1e-6], 0, 1),
        ([X.apply("log") * X**6], [1], 1e-3, 1e6),
        (*narrow(1e-2), 0, 3),
        (*narrow(1e-10), 0, 3),
    ],
)
def test_the_zeros_above_a_range(terms, zeros, low, high):
    roots = locus_of(terms, low, high).roots(0, (Fraction(0), Fraction(1)))
    found = [z for z in roots if low <= z.real <= high and abs(z.imag) < 1]
    assert [z.real for z in found] == pytest.approx([z.real for z in zeros], rel=1e-12)
    assert sorted(z.imag for z in found) == pytest.approx([z.imag for z in zeros], rel=1e-6, abs=0)


def test_planes_are_split_from_the_rest():
    planes, rest = locus_of([(EXP - 2) * (EXP - 3 * Y) * (2 * Y - 3)], 0, 2).split()
    assert planes == [(0, math.log(2)), (1, 1.5)]
    assert rest.roots(0, (Fraction(0), Fraction(2))) == pytest.approx([math.log(6)], rel=1e-15)
    assert locus_of([SIN * Y.sqrt()], 0, 2).split()[1] is None
