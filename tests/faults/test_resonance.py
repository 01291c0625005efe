"""Poles and branch points that are too narrow and too weak to show at any node. All have closed forms."""

import shutil

import mpmath
import numpy as np
import pytest
from plan_support import build, card_of
from run_support import gridder as command
from support import ROOT

from gridder import InputError, OffGridError, open_grid
from gridder.grids.inspection.audit import audit
from gridder.grids.inspection.verify import compare
from gridder.grids.plan.planner import make_plan

FOLDER = ROOT / "tests/data/faults/resonance"
TOLERANCE = 1e-4
SYSTEM = """\
variables: [x, y, z]
masters: [f, g]
equations:
  x: {{f: f / (x + 3), g: "({slope}) g"}}
  y: {{f: 0, g: 0}}
  z: {{f: 0, g: 0}}
boundary: {{at: {{x: 0, y: 0, z: 0}}, values: {{f: 3, g: 1}}}}
orders: [0]
"""
"""f = x + 3, and g has the logarithmic derivative that a test gives it."""


def card(folder, output, axes="x", slope="0", more="", x="{range: [0, 1]}"):
    (folder / "system.yaml").write_text(SYSTEM.format(slope=slope))
    ranges = ", ".join(f"{name}: {x if name == 'x' else '{range: [0, 1]}'}" for name in axes)
    fixed = ", ".join(f"{name}: 0" for name in "yz" if name not in axes)
    return (
        f"system: system.yaml\naxes: {{{ranges}}}\nfixed: {{{fixed}}}\n"
        f'tolerance: {TOLERANCE}\noutputs: {{A: "{output}"}}\n{more}'
    )


def around(centre, width):
    """Points at all distances from a tenth of the width on, within [0, 1]."""
    offsets = np.geomspace(width / 10, 1, 60)
    return np.clip(centre + np.array([0, *offsets, *-offsets]), 0, 1)


def assert_holds(address, function, *points):
    grid = open_grid(address)
    expected = function(*points)
    miss = np.abs(grid(*points)[..., 0, 0] - expected)
    assert audit(address).passed and (miss < TOLERANCE * np.abs(expected)).all()
    assert (miss <= grid.error(*points)[..., 0] + 1e-13 * np.abs(expected)).all()


def triangle(s):
    """The one-loop triangle with the mass 173, below its threshold."""
    return float(2 * mpmath.asin(mpmath.sqrt(s) / 346) ** 2 / s)


def test_the_higgs_resonance_on_a_triangle(tmp_path):
    assert command("run", FOLDER / "card.yaml", "--out", tmp_path / "g", "--workers", 1) == 0
    grid = open_grid(tmp_path / "g")
    assert grid(15625)[0, 0] == pytest.approx(1.74883e-5 * (1 - 1j), rel=1e-3)
    for s in 15625 + np.sinh(np.linspace(-9, 9, 41)):
        expected = triangle(s) * (1 + 0.5 / (s - 15625 + 0.5j))
        assert abs(grid(s)[0, 0] - expected) <= grid.error(s)[0] < 1e-3 * abs(expected)


def test_verify_looks_at_the_pole_that_an_earlier_release_missed(capsys):
    earlier = ROOT / "tests/data/formats/grid-1-resonance.zarr"
    assert command("verify", earlier, "--points", 5, "--workers", 1) == 1
    assert "misses its tolerance 0.001 at 1 of" in capsys.readouterr().err


@pytest.mark.parametrize("is_finished", [True, False])
def test_a_run_finds_the_pole_that_an_earlier_release_missed(tmp_path, capsys, is_finished):
    grid = shutil.copytree(ROOT / "tests/data/formats/grid-1-resonance.zarr", tmp_path / "g")
    if not is_finished:
        (grid / "bookkeeping/audit").unlink()
        (grid / "bookkeeping/receipts/0").unlink()
    assert command("run", FOLDER / "card.yaml", "--out", grid, "--workers", 1) == 1
    assert command("lookup", grid, "--at", "s=15625") == 1
    assert command("export", grid, "-o", tmp_path / "f", "--tolerance", 0.1) == 1
    assert capsys.readouterr().err.count("near s = 15625, where a singularity lies between the nodes") == 3


def test_a_pole_among_the_integrals_of_a_family(tmp_path):
    family = (
        (FOLDER / "tri2.yaml").read_text().replace('"F[1,1,1]"', '"F[1,1,1] (1 + 1/((s - 15625)^2 + 1))"')
    )
    (tmp_path / "tri2.yaml").write_text(family)
    text = shutil.copy(FOLDER / "card.yaml", tmp_path / "card.yaml").read_text().partition("outputs")[0]
    assert open_grid(build(tmp_path, text)[0])(15625)[0, 0] == pytest.approx(2 * triangle(15625), rel=1e-3)


@pytest.mark.parametrize("centre", ["0.37", "0", "1", "-1e-7"])
@pytest.mark.parametrize(("residue", "width"), [("1e-7", "1e-7"), ("1e-13", "1e-11"), ("1e-6", "1e-3")])
def test_a_complex_pole_of_an_output(tmp_path, centre, residue, width):
    address, plan = build(tmp_path, card(tmp_path, f"f (1 + {residue}/(x - ({centre}) + {width} I))"))
    c, r, w = map(float, (centre, residue, width))
    assert not plan.notes
    assert_holds(address, lambda x: (x + 3) * (1 + r / (x - c + 1j * w)), around(c, w))


def test_two_poles_of_different_widths_at_one_place(tmp_path):
    output = "f (1 + 1e-5/(x - 1/2 + 1e-4 I) + 1e-18/(x - 1/2 + 1e-9 I)^2)"
    address, _ = build(tmp_path, card(tmp_path, output))
    x = around(0.5, 1e-9)
    assert_holds(
        address, lambda x: (x + 3) * (1 + 1e-5 / (x - 0.5 + 1e-4j) + 1e-18 / (x - 0.5 + 1e-9j) ** 2), x
    )


def test_a_branch_point_of_the_system_with_a_small_weight(tmp_path):
    text = card(tmp_path, "f + 1e-7 g", slope="-(x - 0.37)/((x - 0.37)^2 + 1e-14)")
    address, _ = build(tmp_path, text)
    x = around(0.37, 1e-7)
    assert_holds(address, lambda x: x + 3 + 1e-7 * 0.37 / np.sqrt((x - 0.37) ** 2 + 1e-14), x)


def test_a_pole_of_the_map_in_a_sum(tmp_path):
    card(tmp_path, "f")
    text = """\
axes: {s: {range: [0, 1]}}
fixed: {y: 0, z: 0}
systems:
  plain: {system: system.yaml, map: {x: s}}
  peaked: {system: system.yaml, map: {x: 1e-14 / ((s - 0.37)^2 + 1e-14)}}
tolerance: 1e-4
outputs: {A: "plain[f] + peaked[f]"}
"""
    address, _ = build(tmp_path, text)
    assert_holds(address, lambda s: s + 6 + 1e-14 / ((s - 0.37) ** 2 + 1e-14), around(0.37, 1e-7))


@pytest.mark.parametrize(
    ("output", "slope", "pole"),
    [
        ("f (1 + 1e-40/(x - 0.37))", "0", "0.37"),
        ("f (1 + 1e-12/(2 x^2 - 1))", "0", 0.5**0.5),
        ("f (1 + 1e-12/x)", "0", "0"),
        ("f (1 + 1e-12/(x - 1 - 1e-14))", "0", "1"),
        ("f (1 + 1e-20/(x - 0.37 + 1e-20 I))", "0", "0.37"),
        ("f + 1e-12 g", "-1/(x - 0.37)", "0.37"),
        ("(f - (3.37 + 1e-15) g) / (x - 0.37)", "0", "0.37"),
    ],
)
def test_a_pole_on_the_axis_gets_a_gap_however_weak(tmp_path, output, slope, pole):
    address, plan = build(tmp_path, card(tmp_path, output, slope=slope))
    assert len(plan.notes) == 1
    with pytest.raises(OffGridError):
        open_grid(address)(pole)
    assert all(c.error < TOLERANCE for c in compare(address, 20, 0))


def test_a_pole_that_cancels_gets_no_gap(tmp_path):
    address, plan = build(tmp_path, card(tmp_path, "(f - 3.37 g) / (x - 0.37)"))
    assert not plan.notes and open_grid(address)("0.37")[0, 0] == pytest.approx(1, rel=TOLERANCE)


@pytest.mark.parametrize(
    ("output", "slope", "residue"),
    [("f (1 + 1e-9/(x - 1 - 1e-9))", "0", 0), ("f + 1e-9 g", "-1/(x - 1 - 1e-9)", 1)],
)
def test_a_weak_pole_just_beyond_the_range(tmp_path, output, slope, residue):
    address, plan = build(tmp_path, card(tmp_path, output, slope=slope))

    def expected(x):
        pole = 1e-9 / ((x - 1) - 1e-9)
        return x + 3 - pole if residue else (x + 3) * (1 + pole)

    assert not plan.notes
    assert_holds(address, expected, around(1, 1e-8)[1:61] - np.geomspace(1e-10, 1, 60))


@pytest.mark.parametrize(("edge", "offset"), [(0, 1e-8), (0, 1e-15), (1, -1e-10)])
def test_an_output_that_almost_vanishes_at_an_edge(tmp_path, edge, offset):
    address, plan = build(tmp_path, card(tmp_path, f"f (x - {edge} + ({offset}))"))
    grid, x = open_grid(address), around(edge, abs(offset))
    # Beside a zero the tolerance counts from the size next door, so the stated error is the measure.
    assert not plan.notes and audit(address).passed
    assert (np.abs(grid(x)[:, 0, 0] - (x + 3) * (x - edge + offset)) <= grid.error(x)[:, 0]).all()


def test_a_pole_that_moves_with_plain_values(tmp_path):
    text = card(tmp_path, "f (1 + 1e-7/(x - y + 1e-7 I))", "xy").replace(
        "y: {range: [0, 1]}", "y: {values: [1/8, 1/2, 5/8, 3/4]}"
    )
    address, _ = build(tmp_path, text)
    for y in (1 / 8, 1 / 2, 5 / 8, 3 / 4):
        assert_holds(address, lambda x, y: (x + 3) * (1 + 1e-7 / (x - y + 1e-7j)), around(y, 1e-7), y)


def test_a_pole_along_the_last_of_three_axes(tmp_path):
    address, _ = build(tmp_path, card(tmp_path, "f (1 + (y - 1/2) 1e-6/(z - 0.37 + 1e-6 I))", "xyz"))
    z = around(0.37, 1e-6)
    assert_holds(address, lambda x, y, z: (x + 3) * (1 + (y - 0.5) * 1e-6 / (z - 0.37 + 1e-6j)), 0.2, 0.9, z)


@pytest.mark.parametrize("residue", [1e-8, 1])
def test_a_peak_at_one_point_of_two_axes(tmp_path, residue):
    address, _ = build(
        tmp_path, card(tmp_path, f"f (1 + {residue}/((x - 0.37)^2 + (y - 0.61)^2 + 1e-7))", "xy")
    )
    x, y = around(0.37, 1e-3)[:, None], around(0.61, 1e-3)
    assert_holds(
        address, lambda x, y: (x + 3) * (1 + residue / ((x - 0.37) ** 2 + (y - 0.61) ** 2 + 1e-7)), x, y
    )


@pytest.mark.parametrize("residue", [3e-5, 0.01])
def test_a_wide_oblique_resonance_is_resolved(tmp_path, residue):
    address, _ = build(tmp_path, card(tmp_path, f"f (1 + {residue}/(x - y + I/50))", "xy"))
    x, y = np.linspace(0, 1, 301)[:, None], np.linspace(0, 1, 77)
    assert_holds(address, lambda x, y: (x + 3) * (1 + residue / (x - y + 0.02j)), x, y)


@pytest.mark.parametrize(
    ("residue", "position"),
    [(1e-7, 0.9 - 1e-7j), (1, 0.9 - 1e-3j), (1e-30, 0.9), (1e-12, 1.999)],
)
def test_a_narrow_oblique_pole_gets_cells(tmp_path, residue, position):
    pole = f"{residue}/(x + y - {position.real} + {-position.imag} I)"
    address, _ = build(tmp_path, card(tmp_path, f"f (1 + {pole})", "xy"))
    y = np.linspace(max(0, position.real - 1), min(1, position.real), 7)[1:-1, None]
    x = np.clip(position.real - y + np.geomspace(2e-8, 1, 30) * [[[1]], [[-1]]], 0, 1)
    assert_holds(address, lambda x, y: (x + 3) * (1 + residue / (x + y - position)), x, y)


def test_a_weak_oblique_pole_does_not_hide_beside_its_gap(tmp_path):
    """The pole exceeds the tolerance only within 1e-7 of its curve."""
    address, _ = build(tmp_path, card(tmp_path, "f (1 + 1e-11/(x + y - 0.9))", "xy"))
    y = np.linspace(0, 0.9, 7)[1:-1, None]
    x = 0.9 - y + np.geomspace(1e-8, 0.1, 30) * [[[1]], [[-1]]]
    expected = (x + 3) * (1 + 1e-11 / (x + y - 0.9))
    assert np.abs(open_grid(address)(x, y)[..., 0, 0] / expected - 1).max() < TOLERANCE


@pytest.mark.parametrize(
    ("pole", "axes", "gaps"),
    [("1e-12/((x - 0.37)^2 + (y - 0.61)^2 - 1e-6)", "xy", 1), ("1e-7/(x + y z/2 - 0.9 + 1e-7 I)", "xyz", 0)],
)
def test_a_hidden_circle_and_a_resonance_in_three_axes_get_cells(tmp_path, pole, axes, gaps):
    plan = make_plan(card_of(tmp_path, card(tmp_path, f"f (1 + {pole})", axes)))
    assert plan.map.cells and len(plan.notes) == gaps


@pytest.mark.parametrize(
    ("pole", "axes"),
    [
        ("1e-9/(x - 0.37 + I (y - 0.61))", "xy"),
        ("1e-16/((x - 0.37)^2 + (y - 0.61)^2 + (z - 0.2)^2)", "xyz"),
        ("1e-16/((x - 0.37)^2 + (y - 0.61)^2 + (z - 0.2)^2 - 1e-8)", "xyz"),
    ],
)
def test_a_pole_at_or_around_one_point_is_refused(tmp_path, pole, axes):
    with pytest.raises(InputError, match="not smooth on a curve that no cells can be fitted to"):
        make_plan(card_of(tmp_path, card(tmp_path, f"f (1 + {pole})", axes)))
