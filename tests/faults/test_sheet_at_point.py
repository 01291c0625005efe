"""The sheet of a family at one point: complex values of any variables, and the roots in its integrals."""

import cmath

import numpy as np
import pytest
from derive_support import family, loaded, run_derive, two_point

from gridder.errors import InputError

NODES, WEIGHTS = np.polynomial.legendre.leggauss(400)
X = (NODES + 1) / 2
BUBBLE = two_point("k", "a - k^2;b - (k + p)^2", "s a b")


def bubble(s, a, b):
    """The order ε⁰, where F stays off the negative axis."""
    return -(WEIGHTS / 2 * np.log(X * a + (1 - X) * b - X * (1 - X) * s + 0j)).sum()


def finite(source, point):
    result = source.evaluate(point, orders=[0])
    (name,) = result.error
    return complex(result[name][0])


@pytest.mark.parametrize("seed", range(4))
def test_complex_points_are_right_or_refused(tmp_path, seed):
    """The coefficients of F lie in a half plane with the positive axis, or there is no value."""
    random, source = np.random.default_rng(seed), loaded(tmp_path, BUBBLE)
    for _ in range(6):
        s, a, b = (
            complex(*random.integers(-4, 5, 2)) + shift for shift in (0.25j, 0.5 + 0.375j, 0.125 - 0.4375j)
        )
        arguments = [cmath.phase(c) if c.imag else -np.pi * (c.real < 0) for c in (a, b, a + b - s, 1)]
        if max(arguments) - min(arguments) < np.pi:
            assert finite(source, {"s": s, "a": a, "b": b}) == pytest.approx(bubble(s, a, b), abs=1e-9)
        else:
            with pytest.raises(InputError, match="sheet of the integrals is open"):
                finite(source, {"s": s, "a": a, "b": b})


def test_a_half_plane_that_is_turned_a_little(tmp_path):
    point = {"s": 6 + 2j, "a": 4 + 0.5j, "b": 1}
    assert finite(loaded(tmp_path, BUBBLE), point) == pytest.approx(bubble(**point), abs=1e-12)


@pytest.mark.parametrize("m", [2 - 0.25j, -2 + 0.25j, 2 + 0.25j])
def test_a_mass_with_a_width_as_the_variable(tmp_path, m):
    data = family("m", "k", "p", {"p^2": "m^2"}, "m^2 - k^2;1 - (k + p)^2")
    assert finite(loaded(tmp_path, data), {"m": m}) == pytest.approx(bubble(m * m, m * m, 1), abs=1e-12)


@pytest.mark.parametrize("x", [-0.5 + 0.25j, -0.5 - 0.25j, -2 + 1j, 1j])
def test_landaus_variable(tmp_path, x):
    data = family("x", "k", "p", {"p^2": "-(1 - x)^2/x"}, "1 - k^2;1 - (k + p)^2")
    assert finite(loaded(tmp_path, data), {"x": x}) == pytest.approx(
        bubble(-((1 - x) ** 2) / x, 1, 1), abs=1e-9
    )


ROOTS = {"Sqrt[1 - 4/s]": lambda s: 1 - 4 / s, "Sqrt[(s - 4)^2]": lambda s: (s - 4) ** 2}


@pytest.mark.parametrize("root", ROOTS)
@pytest.mark.parametrize("s", [-2, 4, 5, 1 + 1j, 6 - 1j])
def test_a_root_is_the_principal_one_at_the_point(tmp_path, root, s):
    data = two_point("k", "1 - k^2", integrals={"A": f"eps {root} F[2]"})
    assert finite(loaded(tmp_path, data), {"s": s}) == pytest.approx(cmath.sqrt(ROOTS[root](s)), abs=1e-14)


def test_a_system_gives_the_principal_root_of_a_ratio_in_every_region(tmp_path):
    """B0 = 1/ε + 2 + β log((β - 1)/(β + 1)), where β² = 1 - 4/s."""
    integrals = {"A": "F[1,1] - beta*Log[(beta - 1)/(beta + 1)]", "root": "eps*beta*F[1,1]"}
    data = two_point("k", "1 - k^2;1 - (k + p)^2", integrals=integrals, definitions={"beta": "Sqrt[1 - 4/s]"})
    system = loaded(tmp_path, data).derive(workers=1)
    for s in (-2, 1, 5):
        result = system.evaluate({"s": s}, orders=[0])
        assert complex(result["A"][0]) == pytest.approx(2, abs=1e-14)
        assert complex(result["root"][0]) == pytest.approx(cmath.sqrt(1 - 4 / s), abs=1e-14)


def test_no_system_follows_a_declared_root_in_a_ratio(tmp_path, capsys):
    data = two_point(
        "k", "1 - k^2;1 - (k + p)^2", integrals={"A": "Sqrt[1/s] F[1,1]"}, roots={"r": "Sqrt[s]"}
    )
    status, _ = run_derive(tmp_path, data)
    assert status == 2 and "roots of polynomials" in capsys.readouterr().err
