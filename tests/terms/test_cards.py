"""Terms through grids, on cards with one system and with several."""

import json

import mpmath as mp
import numpy as np
import pytest
import xarray
from run_support import gridder as command
from run_support import write_card
from term_samples import BUBBLE, TERMS, At, family, laurent

import gridder
from gridder.api.cards import card_file
from gridder.errors import InputError, PrecisionError
from gridder.grids.plan.card import grid_card

PLAIN = BUBBLE | {"variables": ["s", "m2"], "integrals": {"B": "F[1,1]"}}


def assert_grid(card, path, closed_forms, points):
    grid = gridder.build_grid(card, path / "grid.zarr", workers=1)
    for place, point in points:
        for name, values in zip(grid.integrals, grid(*place), strict=True):
            exact = np.array(laurent(closed_forms[name], grid.orders, *point), complex)
            assert np.abs(values - exact).max() <= 1e-10 * np.abs(exact).max() + 1e-25, (name, place)
    return grid


def test_a_grid_of_a_family_has_each_kind_of_term(tmp_path):
    """Only Log[m2 - s] and the dilogarithm are singular at s = 1."""
    card = {
        "system": gridder.load_family(family()),
        "fixed": {"m2": 1, "mu2": 2},
        "axes": {"s": {"range": ["1/2", 8]}},
        "orders": "..0",
    }
    points = [((s,), (s, 1, 2)) for s in (0.7, 1.0001, 3.9, 7)]
    grid = assert_grid(card, tmp_path, {name: own for name, (_, own) in TERMS.items()}, points)
    assert grid.orders == (-2, -1, 0)
    assert "passes" in grid.verify(10, workers=1)


def test_a_card_forms_terms_of_its_system(tmp_path):
    names = ["R", "phase", "operator", "slope", "ratio", "square"]
    card = {
        "system": gridder.load_family(PLAIN),
        "fixed": {"m2": 2, "mu2": 3},
        "axes": {"rs": {"range": [3, 4]}},
        "map": {"s": "rs^2"},
        "definitions": {"R": TERMS["R"][0]},
        "outputs": {name: "R" if name == "R" else TERMS[name][0] for name in names} | {"by_rs": "D[B, rs]"},
        "orders": "-2..1",
    }
    forms = {name: TERMS[name][1] for name in names} | {"by_rs": lambda x: 2 * mp.sqrt(x.s) * x.bubble(0, 1)}
    assert_grid(card, tmp_path, forms, [((3.5,), (3.5**2, 2, 3))])


def crossed(x):
    return At(x.e, 4 - x.point[0], *x.point[1:])


def test_a_sum_stores_an_interference(tmp_path):
    bubble = gridder.load_family(PLAIN)
    card = {
        "systems": {"one": bubble, "two": {"system": bubble, "map": {"s": "u"}}},
        "fixed": {"m2": "1/2", "mu2": 3},
        "axes": {"s": {"range": ["5/2", "7/2"]}},
        "map": {"u": "4 - s"},
        "definitions": {"a": "one[B] - two[B]", "b": "(-u/mu2)^-eps * two[m2^eps*B] - 1/eps"},
        "outputs": {
            "cross": "2*Re[Conjugate[a]*b]",
            "by_mass": "D[a, m2]",
            "by_s": "D[a, s]",
            "inside": "two[D[B, s]*Log[-s]]",
        },
        "orders": "..1",
    }

    def a(x):
        return x.bubble() - crossed(x).bubble()

    def b(x):
        return (-crossed(x).s / x.mu2) ** -x.e * x.m2**x.e * crossed(x).bubble() - 1 / x.e

    forms = {
        "cross": lambda x: x.bar(a) * b(x) + a(x) * x.bar(b),
        "by_mass": lambda x: x.bubble(1) - crossed(x).bubble(1),
        "by_s": lambda x: x.bubble(0, 1) + crossed(x).bubble(0, 1),
        "inside": lambda x: crossed(x).bubble(0, 1) * mp.log(-crossed(x).s),
    }
    grid = assert_grid(card, tmp_path, forms, [((s,), (s, 0.5, 3)) for s in (2.6, 3.4)])
    assert "passes" in grid.verify(10, workers=1)


def test_a_fixed_invariant_keeps_its_i0(tmp_path):
    card = {
        "system": gridder.load_family(family(["phase"])),
        "fixed": {"s": 5, "mu2": 3},
        "axes": {"m2": {"range": [2, 3]}},
        "outputs": ["phase", {"own": "Log[-s/mu2]"}],
        "orders": "-1..0",
    }
    forms = {"phase": TERMS["phase"][1], "own": lambda x: mp.log(-x.s / x.mu2)}
    assert_grid(card, tmp_path, forms, [((2.5,), (5, 2.5, 3))])


@pytest.mark.parametrize("key", ["system", "systems"])
def test_a_scale_may_be_an_axis(tmp_path, key):
    bubble = gridder.load_family(PLAIN)
    card = {
        key: bubble if key == "system" else {"one": bubble},
        "fixed": {"m2": 1},
        "axes": {"mu2": {"range": [2, 3]}, "s": {"range": [6, 7]}},
        "outputs": {"a": "(-s/mu2)^-eps * " + ("B" if key == "system" else "one[B]")},
        "orders": [0],
    }
    forms = {"a": lambda x: (-x.s / x.mu2) ** -x.e * x.bubble()}
    assert_grid(card, tmp_path, forms, [((2.25, 6.5), (6.5, 1, 2.25))])


def test_a_card_with_points_takes_terms(tmp_path):
    (tmp_path / "points.txt").write_text("s\n-3\n9\n")
    (tmp_path / "bubble.json").write_text(json.dumps(PLAIN))
    card = {
        "system": "bubble.json",
        "fixed": {"m2": 2, "mu2": 3},
        "points": "points.txt",
        "definitions": {"R": TERMS["R"][0]},
        "outputs": {"ratio": "B/R"},
        "orders": "-1..0",
    }
    path = write_card(tmp_path, json.dumps(card), "card.json")
    assert command("run", path, "--out", tmp_path / "points.zarr", "--workers", 1) == 0
    values = xarray.open_zarr(tmp_path / "points.zarr", consolidated=False).value.values[:, 0]
    exact = [laurent(TERMS["ratio"][1], [-1, 0], s, 2, 3) for s in (-3, 9)]
    assert values == pytest.approx(np.array(exact, complex), rel=1e-10)


@pytest.mark.parametrize(("entry", "phase"), [("x*c", 1), ("-x*c", -1), ("x/m2", -1)])
def test_a_name_has_the_i0_of_the_variable_that_it_is_mapped_to(tmp_path, entry, phase):
    card = {
        "systems": {"one": {"system": gridder.load_family(PLAIN), "map": {"s": entry}}},
        "fixed": {"m2": 1, "c": -2},
        "axes": {"x": {"values": [3]}},
        "outputs": {"a": "Log[-x] + c*eps*one[B] - c"},
        "orders": [0],
    }
    grid = gridder.build_grid(card, tmp_path / "grid.zarr", workers=1)
    assert grid(3)[0, 0] == pytest.approx(np.log(3) + phase * np.pi * 1j)


def test_a_derivative_that_leaves_open_what_is_held_is_refused():
    card = {
        "fixed": {"p4sq": "13/25"},
        "axes": {"l": {"range": [0, 1]}, "z": {"range": ["1/2", 1]}},
        "map": {"s": "p4sq/z", "t": "l*(p4sq - s)"},
        "systems": {"st": {"system": "hj-1l", "map": {"s12": "s", "s13": "t"}}},
        "outputs": {"slope": "D[st[J9], s]"},
    }
    with pytest.raises(InputError, match=r"D\[..., s\] does not say whether t is held fixed"):
        grid_card(card_file(card))


@pytest.mark.parametrize(
    ("root", "square"), [("Sqrt[-s]", 11), ("Sqrt[m2 - s]", 7.5), ("Sqrt[m2/s - 1]", 7.5 / 11)]
)
def test_a_fixed_invariant_keeps_its_i0_under_a_root(root, square, tmp_path):
    """The pole of the bubble is 1."""
    card = {
        "system": PLAIN | {"integrals": {"a": f"{root}*F[1,1]"}},
        "fixed": {"s": 11},
        "axes": {"m2": {"range": [3, 4]}},
        "orders": [-1],
    }
    grid = gridder.build_grid(card, tmp_path / "grid.zarr", workers=1)
    assert np.allclose(grid(3.5), -1j * square**0.5, rtol=1e-10, atol=0)


def test_the_zero_of_a_divisor_is_blamed_on_its_output(tmp_path):
    card = {
        "system": PLAIN,
        "fixed": {"m2": 1},
        "axes": {"s": {"range": [2, 3]}},
        "outputs": ["B", {"ratio": "1/(B - 1/eps - 1/2)"}],
        "orders": [0],
    }
    with pytest.raises(PrecisionError, match=r"near s = 2\.23677.*a divisor .* in ratio may vanish"):
        gridder.build_grid(card, tmp_path / "grid.zarr", workers=1)


def test_a_root_that_the_basis_has_too_keeps_its_i0(tmp_path):
    euclidean = PLAIN | {"metric": "euclidean", "propagators": ["k^2 + m2", "(k + p)^2 + m2"]}
    card = {
        "system": euclidean,
        "fixed": {"m2": 1},
        "axes": {"s": {"range": [-6, -5]}},
        "outputs": {"a": "Sqrt[s]*B", "b": "Sqrt[s + 4*m2]*B"},
        "orders": [-1],
    }
    grid = gridder.build_grid(card, tmp_path / "grid.zarr", workers=1)
    assert np.allclose(grid(-5.5)[:, 0], -1j * np.sqrt([5.5, 1.5]), rtol=1e-10, atol=0)
    assert "passes" in grid.verify(3, workers=1)


@pytest.mark.parametrize(
    ("s", "ends", "text", "exact"),
    [
        ("x^2", [3, 4], "Log[-x^2] + Log[-m2*x^2]", lambda x: 2 * mp.log(-(x**2) - 1e-30j)),
        ("4*m2/x", [0.5, 0.8], "Log[x - 1]", lambda x: mp.log(x - 1 - 1e-30j)),
        ("-m2*(1 - x)^2/x", [-0.8, -0.5], "Log[x]", lambda x: mp.log(x + 1e-30j)),
    ],
)
def test_an_axis_has_the_i0_of_the_invariant_that_it_gives(s, ends, text, exact, tmp_path):
    card = {
        "system": PLAIN,
        "fixed": {"m2": 1},
        "axes": {"x": {"range": ends}},
        "map": {"s": s},
        "outputs": {"a": f"({text})*B"},
        "orders": [-1],
    }
    grid, x = gridder.build_grid(card, tmp_path / "grid.zarr", workers=1), sum(ends) / 2
    assert np.allclose(grid(x), complex(exact(x)), rtol=1e-10, atol=0)


def test_a_fixed_divisor_makes_the_root_of_a_ratio_a_plain_one(tmp_path):
    """Beside a basis, only roots of polynomials can be derived."""
    family = PLAIN | {"basis": ["F[1,0]", "F[1,1]"], "integrals": {"a": "Sqrt[s/m2]*F[1,1]"}}
    card = {"system": family, "fixed": {"m2": 2}, "axes": {"s": {"range": [3, 4]}}, "orders": [-1]}
    grid = gridder.build_grid(card, tmp_path / "grid.zarr", workers=1)
    assert np.allclose(grid(3.5)[0], 1.75**0.5, rtol=1e-10, atol=0)
