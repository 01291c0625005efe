"""Formulas, against mpmath."""

import json
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from flint import acb, arb, ctx

from gridder.grids.store.formula import Formula, newton
from gridder.grids.store.formula_arithmetic import LONG_DOUBLES, balls
from gridder.grids.store.formula_symbols import PI, SLOPES, maximum, minimum, select, symbols

x, y = symbols("x", "y")


@pytest.mark.parametrize("name", SLOPES)
def test_a_function_and_its_derivative_in_every_arithmetic(name):
    at = Fraction(13 if name == "acosh" else 3, 7)
    formula = Formula.of(["x"], {"f": (x * x).apply(name) / (PI - x) + x**-3})

    def reference(z):
        return getattr(mpmath, name)(z * z) / (mpmath.pi - z) + z**-3

    with mpmath.workdps(50), ctx.workdps(50):
        for order, function in enumerate([formula, formula.derivative("x")]):
            exact = mpmath.diff(reference, mpmath.mpf(at.numerator) / at.denominator, order)
            assert function([at])[0] == pytest.approx(float(exact), rel=1e-14)
            long = function([at], LONG_DOUBLES)[0]
            assert abs(long / np.longdouble(str(exact)) - 1) < 50 * np.finfo(np.longdouble).eps
            for kind in (arb, acb):
                assert abs(function([at], balls(kind))[0] - arb(str(exact))) < 1e-40


def test_equal_subexpressions_are_one_step_and_survive_json():
    formula = Formula.of(["x", "y"], {"a": (x + y).sqrt(), "b": (x + y).sqrt() * Fraction(1, 3), "c": 2})
    assert [step[0] for step in formula.steps] == ["input", "input", "+", "sqrt", "number", "*", "number"]
    assert Formula.from_json(json.loads(json.dumps(formula.to_json()))) == formula
    assert formula.dependence == {"a": {"x", "y"}, "b": {"x", "y"}, "c": set()}
    assert not formula.is_rational
    assert formula.only(["c"]).is_rational


def test_composition_and_choices():
    inner = Formula.of(["x", "y"], {"low": minimum(x, y), "high": maximum(x, y)})
    outer = Formula.of(["x", "y"], {"f": select(x, abs(x), x.sqrt()) + 10 * y})
    both = outer.after(inner)
    assert both([[4, 1, -2], [9, -3, 0]])[0].tolist() == [92, 13, 2]
    assert both.derivative("x")([[4, 1, -2], [9, -3, 0]])[0].tolist() == [0.25, 10, -1]


def test_newtons_method_finds_a_cube_root():
    root = newton(Formula.of(["y", "x"], {"zero": y**3 - x}), 1 + (x - 1) / 3, [x], 5)
    assert Formula.of(["x"], {"root": root})([2])[0] == pytest.approx(2 ** (1 / 3), rel=1e-15)
