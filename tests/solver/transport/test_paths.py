"""Sides, refusals and error estimates, on small systems whose solutions are known."""

import json
import pickle
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from support import assert_digits

import gridder
from gridder.algebra.exact import Exact
from gridder.api import System
from gridder.cli.main import main
from gridder.solver.contour.curve import Contour
from gridder.solver.contour.mirror import has_real_equations
from gridder.solver.contour.sides import Side
from gridder.solver.transport import passing
from gridder.solver.transport.grid_paths import SeededLine, carry, seed_at, sweep
from gridder.systems.files.load import system_from_source
from gridder.systems.selection import select


@pytest.fixture(autouse=True)
def many_digits():
    with mpmath.workdps(80):
        yield


def source(equations, at, values, **more):
    boundary = {"at": at, "values": values}
    content = {"version": 1, "variables": list(at), "masters": list(values), "equations": equations}
    return json.dumps(content | {"boundary": boundary, "orders": [0]} | more)


def system(*arguments, **more):
    return System(system_from_source(source(*arguments, **more)))


def logarithm(**more):
    """f = log(1 - x)."""
    return system({"x": {"f": {"one": "1/(x - 1)"}}}, {"x": 0}, {"one": 1, "f": 0}, **more)


def sinc():
    """f = sin(x)/x, whose equation is singular at 0 though f is not."""
    equations = {"x": {"f": {"f": "-1/x", "c": "1/x"}, "c": {"f": "-x"}}}
    return system(equations, {"x": "1"}, {"f": "(Exp[I] - Exp[-I])/(2 I)", "c": "(Exp[I] + Exp[-I])/2"})


@pytest.mark.parametrize(
    ("prescription", "sign"),
    [
        ({"thresholds": ["x - 1 + i0"]}, -1),
        ({"thresholds": ["x - 1 - i0"]}, 1),
        ({"thresholds": ["1 - x + i0"]}, 1),
        ({"thresholds": ["(x - 1) (x - 7) + i0"]}, 1),
        ({"i0_direction": {"x": 1}}, -1),
        ({"i0_direction": {"x": -1}}, 1),
        ({"i0_direction": {"x": 1}, "thresholds": ["x - 1 - i0"]}, 1),
    ],
)
def test_the_side_follows_the_prescription(prescription, sign):
    result = logarithm(**prescription).evaluate({"x": 3}, digits=25)
    assert_digits(result, {"f": [mpmath.log(2) + sign * 1j * mpmath.pi]}, 25)


def test_a_branch_point_without_a_prescription_is_named():
    with pytest.raises(gridder.InputError, match=r"no prescription, x - 1 = 0 at x = 1: f differs by 6.3"):
        logarithm().evaluate({"x": 3})


def test_a_weak_branch_point_is_noticed_or_lies_within_the_error():
    def weak(power):
        return system({"x": {"f": {"f": "1", "one": f"10^-{power}/(x - 1)"}}}, {"x": 0}, {"one": 1, "f": 1})

    with pytest.raises(gridder.InputError, match="no prescription"):
        weak(19).evaluate({"x": 3}, digits=25)
    assert weak(28).evaluate({"x": 3}, digits=8).error["f"] > 1e-28 * mpmath.pi * mpmath.e**2


def test_contradicting_prescriptions_are_refused():
    with pytest.raises(gridder.InputError, match="cannot pass x - 1 = 0"):
        logarithm(thresholds=["x - 1 + i0", "(x - 1) (x + 5) - i0"]).evaluate({"x": 3})


def test_a_spurious_point_needs_no_prescription():
    assert_digits(sinc().evaluate({"x": -2}, digits=25), {"f": [mpmath.sinc(2)]}, 25)


def three_poles(factor, one):
    """f = factor·one·(1/(1 - x) + 1/(2 - x) + log(3 - x)), with a threshold at x = 3."""
    slope = f"({factor}) (1/(1 - x)^2 + 1/(2 - x)^2 + 1/(x - 3))"
    values = {"one": one, "f": f"({factor}) ({one}) (3/2 + Log[3])"}
    return system({"x": {"f": {"one": slope}}}, {"x": 0}, values, thresholds=["x - 3 + i0"])


@pytest.mark.parametrize("digits", [20, 150])
@pytest.mark.parametrize(
    ("factor", "one", "product", "is_mirrored"),
    [("2", "1", 2, True), ("2", "1 + I", 2 + 2j, False), ("I", "1", 1j, False), ("I", "I", -1, False)],
)
def test_only_real_values_of_real_equations_spare_the_way_below(
    monkeypatch, digits, factor, one, product, is_mirrored
):
    sides, triangle = [], passing.triangle
    monkeypatch.setattr(passing, "triangle", lambda *given: sides.append(given[-1]) or triangle(*given))
    with mpmath.workdps(200):
        exact = product * (mpmath.log(2) - 1j * mpmath.pi - mpmath.mpf(7) / 12)
        assert_digits(three_poles(factor, one).evaluate({"x": 5}, digits=digits), {"f": [exact]}, digits)
    assert (Side.BELOW not in sides) == is_mirrored


@pytest.mark.parametrize(("slope", "is_real"), [("1/(x - 2)", True), ("I x", False), ("1/(x - I)", False)])
def test_equations_with_i_are_not_real(slope, is_real):
    model = system({"x": {"f": {"f": slope}}}, {"x": 0}, {"f": 1})._model
    assert has_real_equations(model) == is_real


def test_a_root_needs_a_side_to_cross_its_zero():
    def with_root(**side):
        return system(
            {"x": {"f": {"one": "1/r"}}},
            {"x": 0},
            {"one": 1, "f": -2},
            roots={"r": {"square": "1 - x", **side}},
        )

    assert_digits(with_root(side="+i").evaluate({"x": 5}), {"f": [-4j]}, 16)
    assert_digits(with_root(side="-i").evaluate({"x": 5}), {"f": [4j]}, 16)
    with pytest.raises(gridder.InputError, match=r"x - 1 = 0 .* branch point of a square root"):
        with_root().evaluate({"x": 5})


def two_logarithms():
    """f = log(1 - x) + 2 log(1 + y)."""
    equations = {"x": {"f": {"one": "1/(x - 1)"}}, "y": {"f": {"one": "2/(y + 1)"}}}
    return system(equations, {"x": 0, "y": 0}, {"one": 1, "f": 0}, thresholds=["x - 1 + i0", "y + 1 + i0"])


def test_thresholds_that_meet_with_opposite_sides_take_another_path():
    both, expected = two_logarithms(), 3 * mpmath.log(2) + 1j * mpmath.pi
    assert_digits(both.evaluate({"x": 3, "y": -3}, check=True), {"f": [expected]}, 16)
    start, selection = (Exact.of(0), Exact.of(0)), select(both._model, ["f"])
    line = Contour.line(start, (Exact.of(3), Exact.of(-3)))
    values, _ = sweep(
        both._model, selection, SeededLine(seed_at(both._model, selection, start, 20), line, 0, [1]), 1e-12
    )
    assert abs(values.item() - expected) < 1e-14


def test_a_detour_does_not_enclose_a_complex_branch_point():
    close = system(
        {"x": {"f": {"one": "1/(x - 1) + 10^-9/((x - 1)^2 + 10^-18)"}}},
        {"x": 0},
        {"one": 1, "f": 0},
        thresholds=["x - 1 + i0"],
    )
    expected = mpmath.log(2) - 1j * mpmath.pi + mpmath.atan(10**9) + mpmath.atan(2 * 10**9)
    assert_digits(close.evaluate({"x": 3}, digits=20), {"f": [expected]}, 20)


@pytest.mark.parametrize("x", ["1 - 10^-40", "1 + 10^-40", "10^30", "10^-30"])
def test_points_at_extreme_distances(x):
    gap = {"1 - 10^-40": mpmath.mpf(10) ** -40, "1 + 10^-40": -(mpmath.mpf(10) ** -40)}
    gap |= {"10^30": 1 - mpmath.mpf(10) ** 30, "10^-30": 1 - mpmath.mpf(10) ** -30}
    result = logarithm(thresholds=["x - 1 - i0"]).evaluate({"x": x})
    assert_digits(result, {"f": [mpmath.log(gap[x])]}, 16)


@pytest.mark.parametrize("rate", ["40", "-40", "300 I"])
def test_solutions_that_vary_fast_without_any_singular_point(rate):
    result = system({"x": {"f": {"f": rate}}}, {"x": 0}, {"f": 1}).evaluate({"x": 1})
    assert_digits(result, {"f": [mpmath.exp(complex(rate.replace(" I", "j")))]}, 16)


def test_cancellation_in_an_output_takes_more_precision():
    result = logarithm(outputs={"small": "f + (x + x^2/2 + x^3/3) one"}).evaluate(
        {"x": "1e-9"}, integrals=["small"]
    )
    x = mpmath.mpf("1e-9")
    assert_digits(result, {"small": [mpmath.log1p(-x) + x + x**2 / 2 + x**3 / 3]}, 16)


def test_an_integral_that_happens_to_vanish_is_zero():
    result = system({"x": {"f": {"one": "1/x"}}}, {"x": 2}, {"one": 1, "f": "Log[2]"}).evaluate({"x": 1})
    assert result["f"] == [0]
    assert result.error["f"] < 1e-32


def short_boundary():
    """f = log(x), from 12 digits of log(2)."""
    return system({"x": {"f": {"one": "1/x"}}}, {"x": 2}, {"one": 1, "f": "0.693147180560`12"})


def test_no_more_digits_are_claimed_than_the_boundary_has():
    with pytest.warns(gridder.PrecisionWarning, match="of 30 digits"):
        result = short_boundary().evaluate({"x": 5}, digits=30)
    assert_digits(result, {"f": [mpmath.log(5)]}, 9)
    assert result.error["f"] > 1e-12


def test_a_boundary_with_wrong_last_digits_costs_digits_at_a_spurious_point():
    """f = (1 - x^2)/(1 - x) is regular at 1 only for the exact boundary; g then gains a logarithm."""
    equations = {"x": {"f": {"f": "1/(1 - x)", "one": "-2 x/(1 - x)"}, "g": {"f": "1"}}}
    sloppy = system(equations, {"x": 0}, {"one": 1, "f": ["1.00000000010000000000000000`26"], "g": 0})
    with pytest.warns(gridder.PrecisionWarning):
        assert_digits(sloppy.evaluate({"x": 3}), {"g": [7.5]}, 9)


def test_a_sweep_says_when_it_cannot_reach_its_tolerance():
    short, start = short_boundary(), (Exact.of(2),)
    seed = seed_at(short._model, select(short._model), start, 20)
    with pytest.raises(gridder.PrecisionError, match="f cannot be computed to 1e-14 at x = 5"):
        sweep(
            short._model,
            select(short._model),
            SeededLine(seed, Contour.line(start, (Exact.of(5),)), 0, [1]),
            1e-14,
        )


def test_a_sweep_serves_stops_in_any_order_and_takes_a_finer_seed():
    sine = sinc()
    selection, line = select(sine._model, ["f"]), Contour.line((Exact.of(0),), (Exact.of(1),))
    stops = [2.5, -1e-9, 0, Fraction(1, 2), *np.linspace(-3, 3, 42), 2.5, 1e-9]
    coarse = seed_at(sine._model, selection, line.at(3), 12)
    (seed,) = carry(sine._model, pickle.loads(pickle.dumps(coarse)), line, 3, [Fraction(1, 2)], 12)
    values, errors = sweep(sine._model, selection, SeededLine(seed, line, Fraction(1, 2), stops), 1e-14)
    for stop, value, error in zip(stops, values.ravel(), errors.ravel(), strict=True):
        assert abs(value - mpmath.sinc(float(stop))) <= error <= 1.1e-14 * abs(value)


def test_check_notices_a_result_that_depends_on_the_path(tmp_path, capsys):
    """f = log(x + i y) winds round a point that no real path meets."""
    path = tmp_path / "winding.json"
    equations = {"x": {"f": {"one": "1/(x + I y)"}}, "y": {"f": {"one": "I/(x + I y)"}}}
    path.write_text(source(equations, {"x": -1, "y": 1}, {"one": 1, "f": 0}))
    statuses = [main(["eval", str(path), "--at", f"x=1,y={y}", "--check"]) for y in ("-0.99", "-1.01")]
    assert sorted(statuses) == [0, 1]
    printed = capsys.readouterr()
    assert "with another path, f moves by 6.3" in printed.err
    assert "check passed: with another truncation" in printed.out


def test_threads_do_not_disturb_each_other():
    sine, points = sinc(), range(2, 10)
    with ThreadPoolExecutor(4) as pool:
        results = pool.map(lambda x: sine.evaluate({"x": x}), points)
    for x, result in zip(points, results, strict=True):
        assert_digits(result, {"f": [mpmath.sinc(x)]}, 16)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--at", "s12=5,p4sq=1"], "s13"),
        (["--at", "s12=5,p4sq=1,s31=2"], "nearest valid name"),
        (["--at", "s12=5,p4sq=1,s13=-1", "--digits", "0"], "digits must be"),
        (["--at", "s12=5,p4sq=1,s13=-1", "--integrals", "J10"], "J10"),
        (["--at", "s12=5,p4sq=1,s13=-1", "--orders", "0..500"], "orders must be"),
        (["--at", "s12=5,p4sq=1,s13=-1", "--orders=-1"], "all start above eps^-1"),
    ],
)
def test_bad_input_to_eval_is_refused(words, message, capsys):
    assert main(["eval", "hj-1l", *words]) == 2
    assert message in capsys.readouterr().err
