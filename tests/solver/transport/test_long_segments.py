"""The lines of grids in long segments, against closed forms."""

import json
from fractions import Fraction

import numpy as np
import pytest

from gridder import InputError
from gridder.algebra.exact import Exact
from gridder.solver.contour.curve import Contour
from gridder.solver.transport.chebyshev_stepper import ChebyshevStepper
from gridder.solver.transport.grid_paths import SeededLine, seed_at, sweep
from gridder.systems.curves import weak_curves
from gridder.systems.files.load import system_from_source
from gridder.systems.selection import select

X = np.concatenate([np.geomspace(1e-9, 0.9, 40), 0.5 + np.array([-1e-6, 1e-3])])


def model(equations, values, **more):
    content = {"version": 1, "variables": ["x"], "masters": list(values), "equations": {"x": equations}}
    return system_from_source(json.dumps(content | {"boundary": {"at": {"x": 1}, "values": values}} | more))


def swept(system, orders, x=X):
    """The last master, from x = 1, and its stated error."""
    selection = select(system, {"out": system.outputs[system.masters[-1]]}, orders)
    seed = seed_at(system, selection, (Exact.of(1),), 26)
    line = Contour.line((Exact.of(0),), (Exact.of(1),))
    values, errors = sweep(system, selection, SeededLine(seed, line, 1, list(map(Fraction, x))), 1e-13, 26)
    return values[:, 0], errors[:, 0]


def assert_within(found, truth):
    """The closed forms are in doubles."""
    (values, errors), size = found, np.abs(truth).max(axis=-1)
    assert (np.abs(values - truth).max(axis=-1) <= errors + 2e-15 * size).all()
    assert (errors < 1e-13 * size).all()


def with_pole(weight, **more):
    """At ε², f' = (log 2x + weight)/(x - 1/2), if a = 1."""
    equations = {"g": {"a": "eps/x"}, "f": {"g": "eps/(x - 1/2)"}}
    return model(equations, {"a": 1, "g": f"eps (Log[2] + {weight})", "f": 0}, **more)


def dilogarithms(x):
    """∫ log(2y)/(y - 1/2) dy from 1."""
    from mpmath import mpf, polylog

    return np.array([complex(polylog(2, -1) - polylog(2, 1 - 2 * mpf(y))) for y in x])


def test_a_pole_that_the_solution_lacks_costs_no_detour(monkeypatch):
    system, solve, segments = with_pole(0, i0_direction={"x": 1}), ChebyshevStepper.step, []
    monkeypatch.setattr(ChebyshevStepper, "step", lambda *given: segments.append(1) or solve(*given))
    assert_within(swept(system, [2]), dilogarithms(X)[:, None])
    # In t alone, the nine decades take 25 segments, and the two sides of the pole as many again.
    assert len(segments) < 12


@pytest.mark.parametrize("weight", ["1", "1/10^12", "1/10^22"])
@pytest.mark.parametrize("side", [1, -1])
def test_a_logarithm_at_such_a_pole_is_passed_on_its_side(weight, side):
    system = with_pole(weight, i0_direction={"x": side})
    assert len(weak_curves(system)) == 2
    logarithm = np.log(np.abs(2 * X - 1)) + 1j * np.pi * side * (X < 0.5)
    size = {"1": 1, "1/10^12": 1e-12, "1/10^22": 1e-22}[weight]
    assert_within(swept(system, [2]), (dilogarithms(X) + size * logarithm)[:, None])


def test_a_logarithm_without_a_side_is_still_refused():
    with pytest.raises(InputError, match="no prescription"):
        swept(with_pole(1), [2])


def test_errors_that_the_equations_magnify_do_not_shorten_segments(monkeypatch):
    """f' = 10⁹ (g - h + 10⁻⁹)/x with g = h = √x, so f = log x has nine digits fewer."""
    equations = {"g": {"g": "1/(2 x)"}, "h": {"g": "1/(4 x)", "h": "1/(4 x)"}}
    equations["f"] = {"a": "1/x", "g": "10^9/(x (x + 1))", "h": "-10^9/(x (x + 1))"}
    system, solve, segments = model(equations, {"a": 1, "g": 1, "h": 1, "f": 0}), ChebyshevStepper.step, []
    monkeypatch.setattr(ChebyshevStepper, "step", lambda *given: segments.append(1) or solve(*given))
    assert_within(swept(system, [0]), np.log(X)[:, None])
    assert len(segments) < 12


@pytest.mark.parametrize("power", [-12, 12])
def test_steep_powers_keep_their_digits(power):
    assert_within(swept(model({"f": {"f": f"{power}/x"}}, {"f": 1}), [0]), X[:, None] ** power)


@pytest.mark.parametrize(
    ("entry", "more"),
    [
        ("1/(x - 2)", {}),
        ("eps/(x - 2)^2", {}),
        ("eps/(x - 2 + eps)", {}),
        ("eps/(x - 2)", {"thresholds": ["x - 2 + i0"]}),
        ("eps/r", {"roots": {"r": "Sqrt[2 - x]"}}),
    ],
)
def test_no_other_singular_point_is_crossed(entry, more):
    assert not weak_curves(model({"f": {"f": entry}}, {"f": 1}, **more))
