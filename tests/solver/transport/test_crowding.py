"""Singular points that crowd together: right values, from a bounded number of segments."""

import json

import mpmath
import numpy as np
import pytest
from mpmath import mpf
from support import assert_digits

from gridder import InputError
from gridder.algebra.exact import Exact
from gridder.api import System
from gridder.reading.numbers import exact_number
from gridder.solver.contour.curve import Contour
from gridder.solver.contour.precision import Precision, refine
from gridder.solver.transport.chebyshev_stepper import ChebyshevStepper
from gridder.solver.transport.grid_paths import SeededLine, seed_at, sweep
from gridder.systems.files.load import system_from_source
from gridder.systems.selection import select


@pytest.fixture(autouse=True)
def segments(monkeypatch):
    solved, solve = [], ChebyshevStepper.step
    monkeypatch.setattr(ChebyshevStepper, "step", lambda *words: solved.append(1) or solve(*words))
    with mpmath.workdps(450):
        yield solved


def system(equations, at, values, **more):
    document = {"variables": list(at), "masters": list(values), "equations": equations, "orders": [0]}
    return System(
        system_from_source(json.dumps(document | {"boundary": {"at": at, "values": values}} | more))
    )


def number(text):
    return mpmath.mpc(*(mpf(part.numerator) / part.denominator for part in exact_number(text)))


def bubble():
    """The finite part of the one-loop bubble, B = 2 - log m² - β log((β + 1)/(β - 1)), and L = log m²."""
    slopes = {
        "s": {"B": "-2 m (2 one - B - L)/(s (s - 4 m)) - one/s"},
        "m": {"B": "2 (2 one - B - L)/(s - 4 m)", "L": "one/m"},
    }
    values = {"one": 1, "L": 0, "B": "2 - Sqrt[5] Log[(Sqrt[5] + 1)/(Sqrt[5] - 1)]"}
    return system(slopes, {"s": -1, "m": 1}, values, thresholds=["s - 4 m + i0"])


@pytest.mark.parametrize(
    ("s", "m", "most"),
    [
        ("5", "1", 20),
        ("5+1e-300I", "1", 20),
        ("5-1e-400I", "1", 20),
        ("8315", "2.6e-7", 40),
        ("1", "1e-30", 45),
        ("1e30", "1", 45),
        ("-1e100", "1", 45),
        ("1e30+1e-300I", "1e-30", 70),
        ("4+1e-30", "1", 90),
    ],
)
def test_the_bubble(s, m, most, segments):
    z, mass = number(s), number(m)
    beta = mpmath.sqrt(1 - 4 * mass / (z if z.imag else z + mpf("1e-200") * 1j))
    expected = 2 - mpmath.log(mass) - beta * mpmath.log((beta + 1) / (beta - 1))
    assert_digits(bubble().evaluate({"s": s, "m": m}, integrals=["B"]), {"B": [expected]}, 16)
    assert len(segments) <= most


def logarithms(*places, **more):
    """f = Σ weight·log(1 - x/place)."""
    slope = " + ".join(f"({weight})/(x - ({place}))" for weight, place in places)
    return system({"x": {"f": {"one": slope}}}, {"x": 0}, {"one": 1, "f": 0}, **more)


def test_a_path_threads_between_opposite_sides(segments):
    pinch = logarithms((1, "1"), (2, "1 + 10^-30"), thresholds=["x - 1 + i0", "x - 1 - 10^-30 - i0"])
    expected = mpmath.log(2) + 2 * mpmath.log(3 / (1 + mpf("1e-30")) - 1) + 1j * mpmath.pi
    assert_digits(pinch.evaluate({"x": 3}), {"f": [expected]}, 16)
    assert len(segments) <= 50


@pytest.mark.parametrize("thresholds", [[], ["x - 1 + i0"]])
def test_a_branch_point_does_not_hide_in_a_cluster(thresholds):
    """Both are passed alike above and below, so only the way between them shows that they branch."""
    with pytest.raises(InputError, match="no prescription"):
        logarithms((1, "1"), (-1, "1 + 10^-30"), thresholds=thresholds).evaluate({"x": 3})


@pytest.mark.parametrize("x", ["3+1e-40I", "3-1e-40I", "3+1e-9I"])
def test_a_nearly_real_line_keeps_to_its_side_of_a_complex_pair(x):
    places = [(1, "1 + I/10^20"), (2, "1 - I/10^20"), (4, "2")]
    expected = sum(weight * mpmath.log(1 - number(x) / number(place)) for weight, place in places)
    assert_digits(logarithms(*places).evaluate({"x": x}), {"f": [expected]}, 16)


def test_a_pinch_that_is_an_accident_of_the_line_is_avoided(segments):
    """The line passes within 1e-30 of x = y = 1, where g = 1/(x y) has two spurious curves."""
    slopes = {
        "x": {"g": "-g/x + (g - h)/(1 - x)", "h": "-h/x"},
        "y": {"g": "-g/y + (g - h)/(1 - y)", "h": "-h/y"},
    }
    spurious = system(slopes, {"x": "1/2", "y": "1/2"}, {"g": 4, "h": 4})
    result = spurious.evaluate({"x": 2, "y": "2 + 10^-30"})
    assert_digits(result, {"g": [1 / (4 + mpf("2e-30"))]}, 16)
    assert len(segments) <= 60


def test_high_powers_of_huge_numbers_stay_within_the_range_of_a_double(segments):
    steep = system({"x": {"f": {"f": "12 x^11/(1 + x^12) - 13/(1 + x)"}}}, {"x": 0}, {"f": 1})
    x = mpf(10) ** 30
    assert_digits(steep.evaluate({"x": "1e30"}), {"f": [(1 + x**12) / (1 + x) ** 13]}, 16)
    assert len(segments) <= 60


def nearly_dependent():
    """f = a + x·b and g = f + b for two powers a and b. No number of limbs lets doubles solve that block."""
    a, b = "(f - x (g - f))", "(g - f)"
    slope = f"{a}/(2 (1 + x)) + {b} - x {b}/(3 (1 + x))"
    return system({"x": {"f": slope, "g": f"{slope} - {b}/(3 (1 + x))"}}, {"x": 0}, {"f": 1, "g": 2})


@pytest.mark.parametrize("digits", [6, 30])
def test_masters_that_are_nearly_dependent(digits):
    x = mpf(10) ** 9
    expected = mpmath.sqrt(1 + x) + x / mpmath.cbrt(1 + x)
    assert_digits(
        nearly_dependent().evaluate({"x": "1e9"}, digits, integrals=["f"]), {"f": [expected]}, digits
    )


def test_nearly_dependent_masters_on_a_line_and_at_scattered_points():
    skewed, xs = nearly_dependent(), np.geomspace(1, 1e12, 40)
    expected = np.sqrt(1 + xs) + xs / np.cbrt(1 + xs)
    model, selection = skewed._model, select(skewed._model, ["f"])
    contour = Contour.line((Exact.of(0),), (Exact.of(1),))
    line = SeededLine(seed_at(model, selection, (Exact.of(0),), 26), contour, 0, xs.tolist())
    assert np.allclose(sweep(model, selection, line, 1e-13)[0].ravel(), expected, rtol=1e-13, atol=0)
    scattered = skewed.evaluate_many({"x": xs}, 13, integrals=["f"]).value.values
    assert np.allclose(scattered.ravel(), expected, rtol=1e-13, atol=0)


@pytest.mark.parametrize(("point", "weight"), [({"y": "1e-30"}, "y"), ({"y": "1 + 1e-12"}, "(y - 1)^2")])
def test_a_divergence_that_a_hierarchy_makes_faint_is_seen(point, weight):
    """f = 1 + w(y) log(x) and g = 1 + w(y), so that the logarithm's coefficient is a difference."""
    slope = {"y": "1/y", "(y - 1)^2": "2/(y - 1)"}[weight]
    equations = {"x": {"f": "(g - one)/x"}, "y": {"f": f"{slope} (f - one)", "g": f"{slope} (g - one)"}}
    faint = system(equations, {"x": 1, "y": 2}, {"one": 1, "g": 3 if weight == "y" else 2, "f": 1})
    size = "1.000000000e-30" if weight == "y" else "1.000000000e-24"
    assert faint.evaluate({"x": 0} | point).divergent == {"f": f"eps^0: {size}*log(abs(x))"}


def test_a_value_lost_to_a_hierarchy_is_repeated_with_the_fewest_limbs():
    tried = []

    def attempt(precision):
        """Thirty digits cancel, and a value that is all noise seems to have lost far more."""
        tried.append(precision.limbs)
        return None, [precision.digits - 30 if precision.digits > 30 else -41]

    assert refine(attempt, 16, Precision(25), decades=30, growth=30)[1] >= 16 and tried == [2, 4]
    assert Precision(25).raised(14, False, False).limbs == 3


@pytest.mark.parametrize("power", [-9, 9])
def test_a_steep_master_keeps_its_digits_beside_a_far_larger_one(power, segments):
    steep = system({"x": {"f": {"f": f"{power}/x"}}}, {"x": 1}, {"one": 1, "f": "10^-120"})
    expected = mpf(10) ** (-120 - 12 * power)
    assert_digits(steep.evaluate({"x": "1e-12"}, integrals=["f"]), {"f": [expected]}, 16)
    assert len(segments) <= 50


@pytest.mark.parametrize("rate", ["300", "-300", "500 I"])
def test_a_solution_that_varies_where_nothing_is_singular(rate):
    quick = system({"x": {"f": {"f": rate}}}, {"x": 0}, {"f": 1})
    assert_digits(quick.evaluate({"x": 1}), {"f": [mpmath.exp(number(rate.replace(" ", "")))]}, 16)


@pytest.mark.parametrize(("decades", "digits"), [(250, 16), (20, 150)])
def test_the_way_in_and_out_of_a_place_closer_than_doubles_resolve(decades, digits):
    pair = logarithms((1, f"1 + I/10^{decades}"), (-1, f"1 - I/10^{decades}"))
    expected = 2j * mpmath.arg(1 - 3 / mpmath.mpc(1, mpf(10) ** -decades))
    assert_digits(pair.evaluate({"x": 3}, digits, integrals=["f"]), {"f": [expected]}, digits)
