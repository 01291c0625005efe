"""Points and families whose Gram determinant vanishes, against quadrature, closed forms and nearby points."""

import shutil

import numpy as np
import pytest
import yaml
from derive_support import BOX, FOUR_POINT, derived, family, loaded
from mpmath import pi
from support import ROOT

import gridder
from gridder.cli.main import main

FOLDER = ROOT / "tests" / "data" / "faults" / "zero-gram"
HIGGS_PAIR = yaml.safe_load((FOLDER / "hh.yaml").read_text())
VERTEX = yaml.safe_load((FOLDER / "v0.yaml").read_text())
LEGS = {"p^2": "a", "q^2": "b", "(p + q)^2": "s"}
TRIANGLE = family("s a b", "k", "p q", LEGS, "1 - k^2;2 - (k + p)^2;3 - (k + p + q)^2")


def forward_box(s, masses=(1, 1, 1, 1)):
    """∫ 1/F² over the Feynman parameters at t = 0, by Gauss's rule."""
    nodes, weights = np.polynomial.legendre.leggauss(50)
    u, v, w = np.meshgrid(*[(nodes + 1) / 2] * 3, indexing="ij")
    x = u * v, (1 - u) * w, u * (1 - v), (1 - u) * (1 - w)
    second = sum(m * y for m, y in zip(masses, x, strict=True)) - u * (1 - u) / 2 - s * x[0] * x[2]
    return (np.einsum("i,j,k", weights, weights, weights) / 8 * u * (1 - u) / second**2).sum()


@pytest.mark.parametrize("s", [2, 0, 3])
def test_the_forward_box(s):
    result = gridder.load_family(FOLDER / "hh.yaml").evaluate({"s": s, "t": 0}, orders=[0], check=True)
    assert complex(result["F[1,1,1,1]"][0]) == pytest.approx(forward_box(s), abs=1e-13)


def test_the_forward_box_with_unequal_complex_masses(tmp_path):
    lines = ["1 - k^2", "2 - I - (k + p1)^2", "3 - (k + p1 + p2)^2", "1 - I/2 - (k + p1 + p2 + p3)^2"]
    result = loaded(tmp_path, HIGGS_PAIR | {"propagators": lines}).evaluate("s=2,t=0", orders=[0])
    assert complex(result["F[1,1,1,1]"][0]) == pytest.approx(
        forward_box(2, (1, 2 - 1j, 3, 1 - 0.5j)), abs=1e-13
    )


def test_the_vertex_without_momenta():
    """It is the vacuum integral Γ(1 + ε)² / (2ε² (1 - ε)), times exp(2ε γ_E)."""
    result = gridder.load_family(FOLDER / "v0.yaml").evaluate("s=0", orders=[-2, -1, 0])
    assert list(map(complex, result["F[1,1,1,1]"])) == pytest.approx([1 / 2, 1 / 2, 1 / 2 + pi**2 / 12])


NEARBY = {
    "threshold": (HIGGS_PAIR, "s=2,t=0", "s=2,t=-1e-12", ["F[1,-2,1,1]", "F[2,1,1,-1]", "F[1,2,1,2]"]),
    "backward": (HIGGS_PAIR, "s=5,t=-3", "s=5,t=-2.999999999999", ["F[1,1,1,1]", "F[1,1,-2,1]"]),
    "collinear legs": (TRIANGLE, "s=9,a=1,b=4", "s=9.000000000001,a=1,b=4", ["F[1,1,1]", "F[2,-1,1]"]),
    "opposite legs": (TRIANGLE, "s=0,a=7,b=7", "s=1e-12,a=7,b=7", ["F[1,1,1]", "F[1,2,-3]"]),
    "complex collinear legs": (
        TRIANGLE,
        "s=1,a=I/2,b=1+I/2+1+I",
        "s=1.000000000001,a=I/2,b=2+3*I/2",
        ["F[1,1,1]"],
    ),
    "two loops": (VERTEX, "s=0", "s=-1e-12", ["F[1,1,1,1,-1,0,0]", "F[2,1,1,1,-1,-1,0]"]),
    "lines that meet": (
        family("x", "k", "p", {"p^2": 3}, "1 - k^2;2 - (k + x p)^2"),
        "x=0",
        "x=1e-12",
        ["F[1,1]", "F[2,2]"],
    ),
}


@pytest.mark.parametrize("case", NEARBY)
def test_the_limit_from_nearby_points(tmp_path, case):
    data, point, nearby, integrals = NEARBY[case]
    at, near = (
        loaded(tmp_path, data).evaluate(p, orders=[-1, 0], integrals=integrals) for p in (point, nearby)
    )
    for name in integrals:
        assert list(map(complex, at[name])) == pytest.approx(
            list(map(complex, near[name])), rel=1e-9, abs=1e-10
        )


def test_integrals_that_vanish_at_the_point(tmp_path):
    """A numerator cancels a line, or is odd under the exchange of two."""
    lines = "1 - k^2;1 - (k + p)^2;1 - (k + q)^2"
    data = family("s a b", "k", "p q", LEGS, lines, numerators=["k.p"])
    source = loaded(tmp_path, data)
    for point, name in ("s=0,a=0,b=0", "F[1,-2,1]"), ("s=0,a=1,b=1", "F[1,1,1,-1]"):
        result = source.evaluate(point, orders=[-1, 0], integrals=[name])
        assert not any(result[name]) and result.error[name] < 1e-16


def test_a_grid_in_the_forward_limit(tmp_path):
    shutil.copytree(FOLDER, tmp_path, dirs_exist_ok=True)
    assert main(["run", str(tmp_path / "fwd.yaml"), "--out", str(tmp_path / "grid"), "--workers=1"]) == 0
    grid = gridder.open_grid(tmp_path / "grid")
    for s in 2, 2.3, 3:
        assert grid.select(["F[1,1,1,1]"], orders=[0])(s=s).item() == pytest.approx(forward_box(s), rel=1e-8)


def fixed(data, **values):
    return data | {"variables": [x for x in data["variables"] if x not in values], "definitions": values}


DEGENERATE = {
    "forward": (fixed(HIGGS_PAIR, t=0), {"s": 7}, ["F[1,1,1,1]", "F[1,-2,1,1]"]),
    "massless and forward": (fixed(BOX, t=0), {"s": 3}, ["F[1,1,1,1]"]),
    "no product of two legs": (
        BOX | {"kinematics": FOUR_POINT | {"p1.p3": 0}},
        {"s": -1, "t": 2},
        ["F[1,1,1,1]"],
    ),
    "a ratio that varies": (
        family(
            "x s",
            "k",
            "p q",
            {"p^2": "s", "p.q": "x s", "q^2": "x^2 s"},
            "1 - k^2;1 - (k + p)^2;2 - (k + q)^2",
        ),
        {"x": 3, "s": -2},
        ["F[1,1,1]", "F[1,1,-1]"],
    ),
    "two loops": (
        family(
            "s",
            "k l",
            "p q",
            {"p^2": "s", "q^2": "s", "p.q": "s"},
            "1 - (k + p)^2;1 - (k + q)^2;-k^2;1 - l^2;1 - (k - l)^2",
        ),
        {"s": -3},
        ["F[1,1,1,1,1]"],
    ),
}


@pytest.mark.parametrize("case", DEGENERATE)
def test_the_system_of_a_degenerate_family(tmp_path, case):
    """The equations use null vectors, and the flow partial fractions."""
    data, point, integrals = DEGENERATE[case]
    data |= {"integrals": {f"A{number}": text for number, text in enumerate(integrals)}}
    ours, theirs = (each(tmp_path, data).evaluate(point, orders=[-1, 0, 1]) for each in (derived, loaded))
    for name in data["integrals"]:
        assert list(map(complex, ours[name])) == pytest.approx(list(map(complex, theirs[name])), abs=1e-13)
