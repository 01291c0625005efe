"""Euclidean families, against integrals over Feynman parameters."""

import mpmath
import pytest
import yaml
from derive_support import derived, family, loaded, read, two_point
from mpmath import log, pi, quad, sqrt
from support import ROOT

import gridder
from gridder.errors import InputError

FILE = ROOT / "tests" / "data" / "faults" / "euclidean" / "bubble.yaml"
BUBBLE = yaml.safe_load(FILE.read_text())
EUCLIDEAN = {"metric": "euclidean"}


def bubble(square):
    """The order ε⁰ for a Euclidean p² and masses 1."""
    return complex(-quad(lambda x: log(1 + square * x * (1 - x)), [0, 1]))


def values(result):
    (name,) = result.error
    return list(map(complex, result[name]))


def test_a_euclidean_bubble_needs_its_metric(tmp_path):
    with pytest.raises(InputError, match=r"line 5.*metric: euclidean.*metric: minkowski"):
        gridder.load_family(FILE)
    result = loaded(tmp_path, BUBBLE | EUCLIDEAN).evaluate("P2=1", orders=[-1, 0])
    assert values(result) == pytest.approx([1, -0.1520447048200202], abs=1e-15)


def test_minkowski_keeps_the_negative_squared_mass(tmp_path):
    result = loaded(tmp_path, BUBBLE | {"metric": "minkowski"}).evaluate("P2=1", orders=[0])
    assert values(result) == pytest.approx([bubble(1) + 1j * pi], abs=1e-14)


@pytest.mark.parametrize(
    "line", ["k^2 + m^2", "k^2 + m", "-k^2 - m", "m + 4 (k + p)^2", "k^2 + 1 - I/9", "k^2 + (1 - m)^2/m"]
)
def test_lines_that_have_two_readings(line):
    with pytest.raises(InputError, match="metric: euclidean"):
        read(two_point("k", line, "s m"))


@pytest.mark.parametrize("line", ["k^2", "k^2 - m", "k^2 + 2 k.p", "(k + p)^2 - 1 + m", "k^2 + I m"])
def test_lines_that_have_one_reading(line):
    assert read(two_point("k", line, "s m")).metric == "minkowski"


def test_a_derived_system_continues_to_timelike_momenta(tmp_path):
    system = derived(tmp_path, BUBBLE | EUCLIDEAN | {"integrals": {"B": "F[1,1]"}})
    beta = sqrt(mpmath.mpf(1) / 5)
    above = complex(2 - beta * log((1 + beta) / (1 - beta)) + 1j * pi * beta)
    for square, expected in (3, bubble(3)), (-5, above):
        assert values(system.evaluate({"P2": square}, orders=[0])) == pytest.approx([expected], abs=1e-14)
    assert values(system.evaluate({"P2": 3}, 45, orders=[0])) == pytest.approx([bubble(3)], abs=1e-14)


def test_a_numerator_that_is_added_has_the_metric_too(tmp_path):
    """The numerator k² completes the line."""
    data = two_point("k", "(k + p)^2 + 1", **EUCLIDEAN)
    assert read(data).denominators[1] == "k^2"
    result = loaded(tmp_path, data).evaluate("s=3", orders=[-1], integrals=["F[2,-1]"])
    # ∫ k²/D² = ∫ (1/D + (p² - 1)/D²), and these have the poles -1/ε and 1/ε.
    assert values(result) == pytest.approx([1])


@pytest.mark.parametrize("square", [1, -1])
def test_a_linear_line_has_the_i0_of_the_others(tmp_path, square):
    """For v² = 1 the pole of the line lies on the contour. The integral is ∫ dλ / (1 + wλ - v²λ² - i0)."""
    data = family("w", "k", "v", {"v^2": square}, "k^2 + 1;w + 2 k.v", **EUCLIDEAN)
    result = loaded(tmp_path, data).evaluate("w=3", orders=[0], integrals=["F[2,1]"])
    ray = 1 + 1j  # On it Im(-λ²) < 0, so it passes the pole on the side of the i0.
    expected = quad(lambda x: ray / (1 + 3 * ray * x - square * (ray * x) ** 2), [0, 1, mpmath.inf])
    assert values(result) == pytest.approx([complex(expected)], abs=1e-13)
