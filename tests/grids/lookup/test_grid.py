import pickle
import shutil
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from synthetic_grid import (
    GAP,
    L_AXIS,
    NAMES,
    ORDERS,
    THRESHOLD,
    TOLERANCE,
    Z_AXIS,
    functions,
    identity_map,
    invariants,
    relative_error,
    sample,
    store,
)

from gridder import GridderError, InputError, OffGridError, open_grid
from gridder.grids.lookup.interpolator import Interpolator
from gridder.grids.store.axes import Axis, Panel
from gridder.grids.store.coordinates import CoordinateMap
from gridder.grids.store.formula import Formula
from gridder.grids.store.formula_symbols import symbols


def test_values_meet_the_tolerance_and_their_stated_error(grid):
    l, z = sample(5000)
    values, truth = grid(l, z), functions(l, z)
    assert relative_error(values, truth).max() < TOLERANCE
    assert (np.abs(values - truth).max(axis=-1) <= grid.error(l, z)).all()
    assert np.median(grid.error(l, z)[:, 2] / np.abs(truth[:, 2]).max(axis=-1)) < TOLERANCE


def test_the_stated_error_falls_with_the_integral_across_a_patch(tmp_path):
    """Along z the function falls by 400, and so does its error along l."""

    def function(l, z):
        return (np.exp(-6 * z) / (2.2 + l) + 0j)[..., None, None]

    axes = [Axis("l", (Panel(0, 1, 13),)), Axis("z", (Panel(0, 1, 20),))]
    grid = open_grid(store(tmp_path / "grid.zarr", axes, function, identity_map(["l", "z"]), ["f"]))
    l, z = np.random.default_rng(0).uniform(0, 1, (2, 5000))
    truth, stated = function(l, z)[:, 0, 0], grid.error(l, z)[:, 0]
    assert (np.abs(grid(l, z)[:, 0, 0] - truth) <= stated).all()
    assert (stated < TOLERANCE * np.abs(truth)).all() and stated.max() > 10 * TOLERANCE * np.abs(truth).min()


def test_zeros_stay_exact(grid):
    values = grid(*sample(200))
    assert not values[:, NAMES.index("zero")].any()
    assert not values[:, NAMES.index("real")].imag.any()
    assert not grid.select("zero")(0.5, 0.5).any()


@pytest.mark.parametrize("l", [0, 0.25, 1])
@pytest.mark.parametrize("z", [5e-5, 0.06, *GAP, 0.13 + 1e-8, np.nextafter(GAP[0], 1), 1])
def test_closed_ends_are_on_the_grid(grid, l, z):
    z_on_grid = min(z, GAP[0]) if z < THRESHOLD else z
    assert relative_error(grid(l, z), functions(l, z_on_grid)).max() < TOLERANCE


def test_exact_input_keeps_its_distance_from_the_threshold(grid):
    z = Fraction(THRESHOLD) + Fraction(11, 10**9)
    truth = functions(0.5, float(z), distance=1.1e-8)
    assert relative_error(grid(0.5, float(z)), truth).max() > TOLERANCE
    assert relative_error(grid("1/2", z), truth).max() < TOLERANCE
    assert relative_error(grid([0.5], [str(z)]), truth).max() < TOLERANCE


def test_shapes_broadcast(grid):
    assert grid(0.5, 0.5).shape == (len(NAMES), len(ORDERS))
    assert grid(np.empty((0, 2)), 0.5).shape == (0, 2, len(NAMES), len(ORDERS))
    l, z = np.array([[0.1], [0.9]]), np.array([0.01, 0.3, 1], np.float32)
    assert relative_error(grid(z=z, l=l), functions(l, z)).max() < TOLERANCE
    assert grid.error(l, z).shape == (2, 3, len(NAMES))


@pytest.mark.parametrize(
    ("arguments", "named", "message"),
    [
        ((0.5, 0.13), {}, "gap around a threshold, 0.12999999 < z < 0.13000001"),
        ((0.5, 1 + 1e-12), {}, "outside the grid, 5e-05 <= z <= 1"),
        ((-1e-300, 0.5), {}, "l = -1e-300 is outside"),
        ((0.5, np.inf), {}, "z = inf is outside"),
        ((0.5, "1e999"), {}, "z = inf is outside"),
        ((np.nan, 0.5), {}, "l is not a number"),
        (([0.5, 2, 3], 0.5), {}, r"at index \[1\], l = 2.0 .*2 of 3 points"),
        ((), {"s": 5, "t": -1, "m": 0.5200001}, "m = 0.5200001 is not the grid's fixed value, 0.52"),
        ((0.5, 0.5), {"m": [0.52, 625]}, r"index \[1\], m = 625.0 is not the grid's fixed value"),
        ((0.5, 0.5), {"m": np.nan}, "m = nan is not the grid's fixed value"),
        ((), {"s": 4, "t": -1}, "at s = 4.0, m = 0.52, t = -1.0, z = 0.13 is in the grid's gap"),
        ((), {"s": 5, "t": 1}, "l = -0.22.* is outside"),
        ((), {"s": "13/25", "t": -1}, "is outside"),
        ((), {"s": 0, "t": 0}, "is outside"),
        ((), {"s": np.inf, "t": -1}, "s = inf is not a finite number"),
    ],
)
def test_points_off_the_grid_are_refused(grid, arguments, named, message):
    with pytest.raises(OffGridError, match=message):
        grid(*arguments, **named)


@pytest.mark.parametrize(
    ("arguments", "named", "message"),
    [
        ((0.5,), {}, "give l, z or else s, t; got l"),
        ((0.5, 0.5, 0.5), {}, "one value for each of l, z"),
        ((0.5, 0.5), {"z": 0.5}, "one value for each"),
        ((), {"ss": 5, "t": -1}, "nearest valid name is 's'"),
        ((), {"s": 5, "t": -1, "l": 0.5}, "give l, z or else s, t"),
        ((0.5, 0.5 + 1e-3j), {}, "z is complex"),
        ((0.5, "1+I"), {}, "z is complex"),
        ((None, 0.5), {}, "l: .* is not a number"),
        (([[1], [1, 0]], 0.5), {}, "regular array"),
        (([0, 1], [0.2, 0.3, 0.4]), {}, r"do not broadcast: l \(2,\), z \(3,\)"),
    ],
)
def test_bad_arguments_are_refused(grid, arguments, named, message):
    with pytest.raises(InputError, match=message):
        grid(*arguments, **named)


def test_policies(stored, grid):
    l, z = [0.5, 1.5, 0.5, 0.5], [0.5, 0.5, 0.130000001, 0]
    nearest = open_grid(stored, off_grid="nearest")
    assert np.array_equal(nearest(l, z), grid([0.5, 1, 0.5, 0.5], [0.5, 0.5, GAP[1], 5e-5]))
    for point in ({"l": np.nan, "z": 0.5}, {"s": 5, "t": -1, "m": 1}):
        with pytest.raises(OffGridError):
            nearest(**point)
    nan = open_grid(stored, off_grid="nan").select(["real"])
    assert np.array_equal(nan(l, z)[0, 0], grid(0.5, 0.5)[1])
    assert np.isnan(nan(l, z)[1:]).all() and np.isnan(nan.error(l, z)[1:]).all()
    assert np.isnan(nan(s=5, t=-1, m=1)).all()
    with pytest.raises(InputError, match="nearest valid name is 'nearest'"):
        open_grid(stored, off_grid="neares")


def test_invariants_give_the_values_at_their_exact_point(grid):
    l, z = sample(400)
    given = invariants(l[z < 0.9], z[z < 0.9])
    exact_z = np.array([Fraction(13, 25) / Fraction(s) for s in given["s"]])
    exact_l = [
        Fraction(t) / (Fraction(13, 25) - Fraction(s)) for s, t in zip(given["s"], given["t"], strict=True)
    ]
    truth = functions(exact_l, exact_z, distance=(exact_z - Fraction(THRESHOLD)).astype(float))
    assert relative_error(grid(**given), truth).max() < TOLERANCE
    assert np.array_equal(grid(s=given["s"], t=given["t"])[:, 1], grid(**given)[:, 1])


def test_invariants_that_rounding_pushed_over_an_edge_are_on_the_grid(grid):
    z = np.array([5e-5, *GAP, 0.3, 0.7, 1 - 1e-9, 1])
    assert relative_error(grid(**invariants(1, z)), functions(1, z))[:-2, 1].max() < TOLERANCE
    assert relative_error(grid(s="13/25", t=0), functions(0, 1)).max() < TOLERANCE


def test_a_selection_gives_the_same_bits(grid):
    l, z = sample(300)
    part = grid.select(["vanishing", "steep", "real"], orders=[2, -1])
    assert (part.integrals, part.orders) == (("vanishing", "steep", "real"), (2, -1))
    assert np.array_equal(part(l, z), grid(l, z)[:, [4, 3, 1]][..., [2, 0]])
    assert np.array_equal(pickle.loads(pickle.dumps(part.select("steep", 2)))(l, z), part(l, z)[:, 1:2, :1])
    assert part.dataset["value"].shape == (Z_AXIS.size, L_AXIS.size, 3, 2)
    assert list(part.dataset["integral"].values) == list(part.integrals)


@pytest.mark.parametrize(
    ("integrals", "orders", "message"),
    [
        (["Steep"], None, "nearest valid name is 'steep'"),
        (None, [1], r"no order 1; it has \[-1, 0, 2\]"),
        ([], None, "at least one"),
        (["real", "real"], None, "only once"),
    ],
)
def test_bad_selections_are_refused(grid, integrals, orders, message):
    with pytest.raises(InputError, match=message):
        grid.select(integrals, orders)


def test_the_plain_loops_agree_with_the_compiled_ones(stored, grid):
    l, z = sample(60)
    values, errors = Interpolator.open(stored).at({"l": l, "z": z}, interpreted=True)
    assert relative_error(values, grid(l, z)).max() < 1e-13
    assert np.allclose(errors, grid.error(l, z), rtol=1e-14, atol=0)


def test_threads_share_a_grid_while_it_loads(stored, grid):
    fresh, points = open_grid(stored), [sample(5, seed) for seed in range(24)]
    with ThreadPoolExecutor(4) as pool:
        for point, values in zip(points, pool.map(lambda point: fresh(*point), points), strict=True):
            assert np.array_equal(values, grid(*point))


def test_unfinished_and_damaged_parts_are_never_served(tmp_path):
    path = store(tmp_path / "grid.zarr", skip=[(0, 0)])
    chunk = Path(path, "value", "c.2.0.0.0")
    chunk.write_bytes(chunk.read_bytes()[:100] + b"?!" + chunk.read_bytes()[102:])
    grid = open_grid(path, off_grid="nan")
    for z, message in ((1e-4, "unfinished"), (0.03, "damaged")):
        with pytest.raises(GridderError, match=message):
            grid(0.5, [0.5, z])
    assert relative_error(grid(0.5, [0.5, 0])[0], functions(0.5, 0.5)).max() < TOLERANCE
    shutil.rmtree(path)
    with pytest.raises(InputError, match="no grid at"):
        open_grid(path)


def test_invariants_off_a_curved_surface_are_refused(tmp_path):
    z, a = symbols("z", "a")
    parabola = CoordinateMap(Formula.of("z", {"a": z, "b": z**2}), Formula.of("ab", {"z": a}))
    grid = open_grid(store(tmp_path / "line.zarr", [Z_AXIS], lambda z: functions(0.5, z), parabola))
    assert np.array_equal(grid(a=0.7, b=0.49), grid(0.7))
    with pytest.raises(OffGridError, match="not on the surface"):
        grid(a=0.7, b=0.490000000001)


def test_one_axis(tmp_path):
    path = store(
        tmp_path / "line.zarr", [Z_AXIS], lambda z: functions(0.5, z), identity_map(["z"], False), rows=7
    )
    z = sample(300)[1]
    assert relative_error(open_grid(path)(z), functions(0.5, z)).max() < TOLERANCE
    assert np.array_equal(open_grid(path)(Z=z), open_grid(path)(z))


@pytest.mark.parametrize(
    "third", [Axis("m", (Panel(1, 2, 9), Panel(2, 3, 9))), Axis("m", values=(1, 2.5, 3))]
)
def test_three_axes(tmp_path, third):
    def function(l, z, m):
        return functions(l, z) * np.exp(0.2j * m * l)[..., None, None]

    axes = [L_AXIS, Axis("z", Z_AXIS.panels[-3:]), third]
    grid = open_grid(store(tmp_path / "cube.zarr", axes, function, identity_map("lzm"), rows=2))
    random = np.random.default_rng(2)
    l, z = random.random(200), random.uniform(0.14, 1, 200)
    m = random.choice(third.values, 200) if third.values else random.uniform(1, 3, 200)
    assert relative_error(grid(l, z, m), function(l, z, m)).max() < TOLERANCE
    assert np.array_equal(grid(L=l, Z=z, M=m), grid(l, z, m))


def test_listed_values_are_served_as_stored_and_nothing_between(tmp_path):
    axes = [Axis("l", values=(0, 0.3, 1)), Axis("z", values=(0.1, THRESHOLD, 0.5))]
    with np.errstate(all="ignore"):
        grid = open_grid(store(tmp_path / "list.zarr", axes, rows=1))
    assert np.array_equal(grid(0.1 + 0.2, [0.1, 0.5]), functions(0.3, [0.1, 0.5]))
    on_threshold = grid(1, THRESHOLD)
    assert np.isnan(on_threshold[2]).tolist() == [True, False, True]
    assert np.isnan(grid.error(1, THRESHOLD)).tolist() == [name == "threshold" for name in NAMES]
    assert on_threshold[1, 1] == np.log(THRESHOLD / 2)
    with pytest.raises(OffGridError, match=r"l = 0.4 is not among the grid's listed values.* nearest is 0.3"):
        grid(0.4, 0.5)
