"""Thresholds that run through a grid at an angle, against closed forms."""

from fractions import Fraction

import mpmath
import numpy as np
import pytest
import xarray
from plan_support import build, card_of, worst_error

from gridder import InputError, OffGridError, build_grid, open_grid
from gridder.grids.inspection.audit import audit
from gridder.grids.inspection.verify import compare
from gridder.grids.plan.planner import make_plan

BESIDE = 2e-8
UNIT = "{range: [0, 1]}"


def card(folder, letters, axes, tolerance, extra="", declared=True):
    """The card of f = Π (letter - i0)^ε, normalised at a point where all letters are positive."""
    sides = ", ".join(f"'{letter} - i0'" for letter in letters)
    (folder / "power.yaml").write_text(
        f"variables: [x, y, z]\nmasters: [f]\norders: 0..2\n"
        f"equations: {{dlog: [['{' + '.join(f'Log[{letter}]' for letter in letters)}']]}}\n"
        "boundary: {at: {x: -2, y: 0, z: 0}, values: {f: 1}}\n"
        + (f"thresholds: [{sides}]\n" if declared else "i0_direction: {x: 1, y: 0, z: 0}\n")
    )
    ranges = ", ".join(f"{name}: {extent}" for name, extent in axes.items())
    fixed = "" if "z" in axes else "fixed: {z: 0}\n"
    return f"system: power.yaml\naxes: {{{ranges}}}\n{fixed}tolerance: {tolerance}\n{extra}"


def closed_form(letters, x, y, z=0):
    """The letters are functions of exact numbers, since they cancel eight digits beside a curve."""
    rows = []
    for point in np.broadcast(x, y, z):
        ratios = [float(letter(*map(Fraction, map(float, point))) / letter(-2, 0, 0)) for letter in letters]
        logarithm = sum(np.log(abs(ratio)) - 1j * np.pi * (ratio < 0) for ratio in ratios)
        rows.append([[1, logarithm, logarithm**2 / 2]])
    return np.array(rows)


def assert_holds(grid, letters, **at):
    at = dict(zip(at, (np.ravel(array) for array in np.broadcast_arrays(*at.values())), strict=True))
    assert worst_error(grid(**at), closed_form(letters, **at)) < grid.tolerance


def anywhere(names, count=500):
    return dict(zip(names, np.random.default_rng(1).random((len(names), count)), strict=True))


def around(x):
    """The places on either side of x, from twice the gap to far from it."""
    return x + np.array([sign * BESIDE * 30**k for sign in (1, -1) for k in range(4)])[:, None]


@pytest.fixture(scope="module")
def oblique(tmp_path_factory):
    """The line x = 0.3 + 1.1 y leaves the square through x = 1, at y = 7/11. No threshold is declared."""
    folder = tmp_path_factory.mktemp("oblique")
    text = card(folder, ["3/10 + 11/10 y - x"], {"y": UNIT, "x": UNIT}, 1e-10, declared=False)
    return *build(folder, text), [lambda x, y, z: Fraction(3, 10) + Fraction(11, 10) * y - x]


def test_an_oblique_line_holds_up_to_its_gap(oblique):
    address, _, letters = oblique
    grid, y = open_grid(address), np.linspace(0, 0.63, 40)
    assert audit(address).passed and not audit(address).divergent
    assert_holds(grid, letters, **anywhere("xy"))
    assert_holds(grid, letters, x=around(0.3 + 1.1 * y), y=y)


def test_the_gap_is_only_along_the_curve(oblique):
    address, plan, letters = oblique
    grid = open_grid(address)
    near_exit = 7 / 11 + np.linspace(-5e-8, 5e-8, 101)
    assert_holds(grid, letters, x=np.array([0, 0.5, 1 - 2e-7])[:, None], y=near_exit)
    assert_holds(grid, letters, x=1, y=around(7 / 11))
    assert_holds(grid, letters, x=np.array([0, 1])[:, None], y=np.linspace(0, 1, 50))
    assert len(plan.notes) == 1
    for x in (0.41, 0.41 + 5e-9, 0.41 - 5e-9):
        with pytest.raises(OffGridError, match="gap"):
            grid(x=x, y=0.1)
    with pytest.raises(OffGridError, match="outside"):
        grid(x=1.001, y=0.9)


def test_a_lookup_takes_the_order_of_the_card(oblique):
    address, _, letters = oblique
    grid = open_grid(address)
    assert grid.axes == ("y", "x")
    assert worst_error(grid(0.2, 0.9), closed_form(letters, 0.9, 0.2)[0]) < 1e-10


def test_the_nearest_point_serves_in_the_gap(oblique):
    address, _, letters = oblique
    y = np.linspace(0.01, 0.63, 20)
    for side in (1, -1):
        found = open_grid(address, off_grid="nearest")(x=0.3 + 1.1 * y + side * 1e-9, y=y)
        assert worst_error(found, closed_form(letters, 0.3 + 1.1 * y + side * 7e-9, y)) < 0.05


def test_plain_xarray_shows_each_value_with_its_coordinates(oblique):
    address, _, letters = oblique
    dataset = xarray.open_zarr(address).load()
    x, y = (array.values for array in xarray.broadcast(dataset.value[..., 0, 0], dataset.x, dataset.y)[1:])
    exists = ~np.isnan(x + y)
    assert np.array_equal(exists, ~np.isnan(dataset.value.values[..., 0, 0]))
    assert worst_error(dataset.value.values[exists], closed_form(letters, x[exists], y[exists])) < 1e-7


def test_verification_looks_beside_the_curve(oblique):
    comparisons = compare(oblique[0], 40, 0)
    assert max(comparison.error for comparison in comparisons) < 1e-10
    places = [dict(part.split(" = ") for part in each.place.split(", ")) for each in comparisons]
    assert min(abs(0.3 + 1.1 * float(place["y"]) - float(place["x"])) for place in places) < 1e-6


@pytest.mark.parametrize(
    ("slope", "power", "weight", "tolerance"),
    [(0, 1, 1e-2, 1e-3), (0.5, 0.5, 1e-3, 1e-3), (0.5, -1, 1e-13, 1e-4), (1.1, -0.5, 1e-4, 1e-4)],
)
def test_stated_errors_have_a_margin_beside_a_gap(tmp_path, slope, power, weight, tolerance):
    """A weak singularity hardly shows in the last Chebyshev terms, and does most harm at the gap's edge."""
    letter = f"3/10 + {slope} y - x"
    entry = f"({power} + eps) / ({letter})"
    (tmp_path / "weak.yaml").write_text(
        f"variables: [x, y]\nmasters: [f, one]\norders: 0..1\nthresholds: ['{letter} - i0']\n"
        f"equations: {{x: [['-{entry}', 0], [0, 0]], y: [['{slope} {entry}', 0], [0, 0]]}}\n"
        "boundary: {at: {x: -7/10, y: 0}, values: {f: 1, one: 1}}\n"
    )
    outputs = f"outputs: {{g: {weight} f + one / (3 + x + y)}}\n"
    text = f"system: weak.yaml\naxes: {{x: {UNIT}, y: {UNIT}}}\ntolerance: {tolerance}\n{outputs}"
    grid, y = open_grid(build(tmp_path, text)[0]), np.linspace(0, 0.6, 61)
    distance = np.outer([1, -1], np.geomspace(1e-8, 0.03, 50)).reshape(-1, 1)
    x, logarithm = 0.3 + slope * y - distance, np.log(distance + 0j).conj()
    f = weight * np.exp(power * logarithm)
    expected = np.stack(np.broadcast_arrays(f + 1 / (3 + x + y), f * logarithm), axis=-1)
    misses = abs(grid(x, y)[..., 0, :] - expected).max(axis=-1)
    assert (misses < grid.error(x, y)[..., 0] / 2).all()
    assert (misses < tolerance * abs(expected).max(axis=-1)).all()


@pytest.mark.slow
def test_a_circle_folds_twice(tmp_path):
    text = card(tmp_path, ["(x - 1/2)^2 + (y - 1/2)^2 - 1/9"], {"x": UNIT, "y": UNIT}, 1e-7)
    address, _ = build(tmp_path, text)
    grid, half = open_grid(address), Fraction(1, 2)
    letters = [lambda x, y, z: (x - half) ** 2 + (y - half) ** 2 - Fraction(1, 9)]
    assert audit(address).passed
    assert_holds(grid, letters, **anywhere("xy"))
    beside_folds = np.geomspace(1e-6, 0.1, 12)[:, None] + np.arange(4) * np.pi / 2
    angles, radii = np.append(beside_folds, np.arange(24) * np.pi / 12), around(1 / 3)
    assert_holds(grid, letters, x=0.5 + radii * np.cos(angles), y=0.5 + radii * np.sin(angles))


def test_two_thresholds_cross(tmp_path):
    text = card(tmp_path, ["3/10 + y/2 - x", "7/10 - y/3 - x"], {"x": UNIT, "y": UNIT}, 1e-7)
    address, _ = build(tmp_path, text)
    grid, y = open_grid(address), np.append(np.linspace(0, 1, 12), 0.48 + around(0)[[1, 2, 5, 6]])
    letters = [lambda x, y, z: Fraction(3, 10) + y / 2 - x, lambda x, y, z: Fraction(7, 10) - y / 3 - x]
    assert audit(address).passed
    assert_holds(grid, letters, **anywhere("xy"))
    assert_holds(grid, letters, x=[around(0.3 + y / 2), around(0.7 - y / 3)], y=y)
    assert_holds(grid, letters, x=around(0.54), y=0.48)


def test_a_threshold_that_is_no_quadratic_is_solved_by_newtons_method(tmp_path):
    text = card(tmp_path, ["1/5 + y + y^5 - x - x^3"], {"x": UNIT, "y": UNIT}, 1e-10)
    address, _ = build(tmp_path, text)
    grid, y = open_grid(address), np.linspace(0, 0.95, 20)
    letters = [lambda x, y, z: Fraction(1, 5) + y + y**5 - x - x**3]
    x = np.array([mpmath.findroot(lambda x, y=y: 0.2 + y + y**5 - x - x**3, 0.5) for y in y], float)
    assert audit(address).passed
    assert_holds(grid, letters, **anywhere("xy"))
    assert_holds(grid, letters, x=around(x), y=y)


def test_a_threshold_that_turns_to_run_along_its_axis(tmp_path):
    """The hyperbola leaves the square on both sides with a slope of 10⁴ or its inverse."""
    address, plan = build(tmp_path, card(tmp_path, ["1/10000 - x y"], {"x": UNIT, "y": UNIT}, 1e-7))
    grid, along = open_grid(address), np.geomspace(1e-2, 1, 20)
    letters = [lambda x, y, z: Fraction(1, 10000) - x * y]
    assert audit(address).passed and "or as close in another axis" in plan.notes[0]
    assert_holds(grid, letters, **anywhere("xy"))
    beside = around(1e-4 / along)[[0, 1, 2, 4, 5, 6]]
    assert_holds(grid, letters, x=along, y=beside)
    assert_holds(grid, letters, x=beside, y=along)


@pytest.mark.parametrize("low", [0, pytest.param(1e-4, marks=pytest.mark.slow)])
def test_a_threshold_that_folds_back_on_an_edge(tmp_path, low):
    """The curve is even in x, as one is in pT, and is quadratic in neither axis."""
    axes = {"x": f"{{range: [{low}, 1], gap: 1e-5}}", "y": "{range: [-1, 1], gap: 1e-5}"}
    address, _ = build(tmp_path, card(tmp_path, ["x^2 + x^4 + y^2 + y^4 - 1/2"], axes, 1e-5))
    grid, letters = open_grid(address), [lambda x, y, z: x**2 + x**4 + y**2 + y**4 - Fraction(1, 2)]
    x = np.append(low, np.geomspace(1e-3, 0.5, 20))
    y = np.sqrt(np.sqrt(0.75 - x**2 - x**4) - 0.5) + np.array([-1e-2, -3e-5, 3e-5, 1e-2])[:, None]
    assert audit(address).passed
    assert_holds(grid, letters, x=x, y=[y, -y])
    assert_holds(grid, letters, x=np.linspace(low, 1, 9)[:, None], y=np.linspace(-1, 1, 9))


def test_a_threshold_depends_on_three_axes(tmp_path):
    """The plane leaves through x = 1 along a line that is oblique too, so y is straightened in turn."""
    axes = dict.fromkeys("xyz", "{range: [0, 1], gap: 1e-4}")
    address, plan = build(tmp_path, card(tmp_path, ["1/2 + y + z/4 - x"], axes, 1e-4))
    grid, at = open_grid(address), anywhere("xyz")
    letters = [lambda x, y, z: Fraction(1, 2) + y + z / 4 - x]
    assert audit(address).passed and sum(axis.name.endswith("_cell") for axis in plan.axes) == 2
    is_clear = abs(0.5 + at["y"] + at["z"] / 4 - at["x"]) > 1e-4
    assert_holds(grid, letters, **{name: values[is_clear] for name, values in at.items()})
    y, z = at["y"] / 5, at["z"]
    assert_holds(grid, letters, x=0.5 + y + z / 4 + np.array([[-2e-4], [2e-4]]), y=y, z=z)
    assert_holds(grid, letters, x=1, y=0.5 - z / 4 + np.array([[-2e-4], [2e-4]]), z=z)


def test_a_surface_that_meets_no_edge_needs_one_straightened_axis(tmp_path):
    address, plan = build(tmp_path, card(tmp_path, ["1/3 + y z/4 - x"], dict.fromkeys("yzx", UNIT), 1e-8))
    grid, at = open_grid(address), anywhere("xyz", 100)
    letters = [lambda x, y, z: Fraction(1, 3) + y * z / 4 - x]
    assert [axis.name for axis in plan.axes] == ["x_cell", "y", "z"] and audit(address).passed
    assert_holds(grid, letters, **at)
    assert_holds(grid, letters, **at | {"x": around(1 / 3 + at["y"] * at["z"] / 4)})


def test_each_plain_value_has_its_own_cells(tmp_path):
    """The line leaves the square for z = 1/3 and 2, but not for z = 0."""
    axes = {"z": "{values: [0, 1/3, 2]}", "x": UNIT, "y": UNIT}
    address, _ = build(tmp_path, card(tmp_path, ["1/4 + y/2 + z y - x"], axes, 1e-6))
    grid, at = open_grid(address), anywhere("xy", 100)
    letters = [lambda x, y, z: Fraction(1, 4) + y / 2 + z * y - x]
    assert audit(address).passed and max(each.error for each in compare(address, 20, 0)) < 1e-6
    for z in (0, 1 / 3, 2):
        assert_holds(grid, letters, **at, z=z)
        y = np.linspace(0.01, 0.25, 5)
        assert_holds(grid, letters, x=around(0.25 + y / 2 + z * y)[[1, 2, 5, 6]], y=y, z=z)


def test_a_sparse_grid_has_cells_too(tmp_path):
    axes = {"w": "{range: [0, 0.1]}", "z": "{range: [0, 0.2]}", "y": UNIT, "x": UNIT}
    text = card(tmp_path, ["1/2 + y - x"], axes, 1e-4, "outputs: {own: f (1 + w) / (2 + z)}\n")
    (tmp_path / "power.yaml").write_text(
        (tmp_path / "power.yaml").read_text().replace("y, z]", "y, z, w]").replace("z: 0}", "z: 0, w: 0}")
    )
    (tmp_path / "card.yaml").write_text(text)
    grid = build_grid(tmp_path / "card.yaml", tmp_path / "grid.zarr", workers=1)
    x, y, z, w = anywhere("xyzw", 200).values()
    x, y = np.append(x, around(0.5 + y[:10] / 3)), np.append(y, np.tile(y[:10] / 3, 8))
    z, w = np.resize(z / 5, len(x)), np.resize(w / 10, len(x))
    expected = (
        closed_form([lambda x, y, z: Fraction(1, 2) + y - x], x, y) * ((1 + w) / (2 + z))[:, None, None]
    )
    assert worst_error(grid(w, z, y, x), expected) < 1e-4
    assert not audit(str(tmp_path / "grid.zarr")).divergent


def test_a_spurious_curve_gets_no_cells(tmp_path):
    text = card(tmp_path, ["3 + y - x"], {"x": UNIT, "y": UNIT}, 1e-8, declared=False)
    system = tmp_path / "power.yaml"
    # A second master, which is zero, makes the equations singular on x + y = 1.
    system.write_text(
        system.read_text()
        .replace("[f]", "[f, g]")
        .replace("]']]}", "]', 0], [0, 'Log[x + y - 1]']]}")
        .replace("{f: 1}", "{f: 1, g: 0}")
    )
    assert make_plan(card_of(tmp_path, text)).map.cells is None


def test_a_closed_curve_that_is_no_conic_is_refused(tmp_path):
    text = card(tmp_path, ["(x - 1/2)^4 + (y - 1/2)^4 - 1/99"], {"x": UNIT, "y": UNIT}, 1e-6)
    with pytest.raises(InputError, match=r"folds back along x.*folds back along y.*split the ranges"):
        make_plan(card_of(tmp_path, text))


TRIANGLE = """\
variables: [s, M2]
loop_momenta: [k]
external_momenta: [p1, p2]
kinematics: {p1^2: M2, p2^2: M2, (p1+p2)^2: s}
propagators: [k^2 - 1, (k+p1)^2 - 1, (k+p1+p2)^2 - 1]
integrals:
  triangle: F[1,1,1]
orders: 0..0
"""


@mpmath.workdps(25)
def triangle(s, mass):
    """C0 = -∫ r dr dy / (1 - M² r (1 - r) - s r² y (1 - y) - i0), with the integral over y in closed form."""
    s, mass = mpmath.mpf(s), mpmath.mpf(mass)

    def over_y(r):
        root = mpmath.sqrt((4 * mass - s) * r**2 - 4 * mass * r + 4 - 1e-40j)
        return 4 * mpmath.atan(mpmath.sqrt(s) * r / root) / (mpmath.sqrt(s) * root)

    centre, width = 2 * mass / (4 * mass - s), 2 * abs(mass**2 - 4 * mass + s) ** 0.5 / (4 * mass - s)
    ends = [centre + sign * width * 8**k for sign in (1, -1) for k in range(6)]
    return complex(-mpmath.quad(over_y, sorted([0, 1, *(r for r in ends if 0 < r < 1)])))


def test_the_anomalous_threshold_of_a_triangle(tmp_path):
    """The curve s = 4 M² - M⁴ is a threshold for M² > 2, and spurious below."""
    (tmp_path / "triangle.yaml").write_text(TRIANGLE)
    axes = "{M2: {range: [1.5, 3]}, s: {range: [2.5, 3.9]}}"
    address, plan = build(tmp_path, f"system: triangle.yaml\naxes: {axes}\ntolerance: 1e-8\n")
    grid = open_grid(address)
    assert audit(address).passed and len(plan.notes) == 1
    beside = [(m, (4 * m - m * m) * (1 + side * BESIDE)) for m in (1.6, 2.4, 3) for side in (1, -1)]
    for mass, s in (*beside, (2, 3.9), (1.5, 3.9), (2.9, 3.8), (2.2, 2.7)):
        assert abs(grid(mass, s)[0, 0] / triangle(s, mass) - 1) < 1e-8
