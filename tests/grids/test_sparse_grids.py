"""Grids of four and five axes, from the card to the exported file, against closed forms."""

import shutil
from dataclasses import replace

import numpy as np
import pytest
import xarray
from plan_support import build, card_of
from run_support import bits, gridder
from sparse_samples import RIDGE, assert_ridge, closed_forms, places, with_system

from gridder import open_grid
from gridder.errors import InputError, PrecisionError
from gridder.grids.inspection.audit import audit
from gridder.grids.plan.planner import make_plan
from gridder.grids.store.reader import StoredGrid
from gridder.grids.store.sparse_patch import SparsePatch

FIVE = """\
system: system.yaml
axes: {x: {range: [0.1, 2]}, b: {range: [0, 1]}, c: {range: [0, 1]}, d: {range: [0, 1]}, e: {range: [-1, 1]}}
map: {s: x + b/4}
outputs: {k: k, pole: g/(s + 1 + c), edge: d g, node: (b - 3/10) g + h/10, none: h - (b - c) g}
tolerance: 1e-3
"""
TOLERANCE = 1e-3


@pytest.fixture(scope="module")
def five(tmp_path_factory):
    folder = with_system(tmp_path_factory.mktemp("five"))
    (folder / "card.yaml").write_text(FIVE)
    assert gridder("run", folder / "card.yaml", "--out", folder / "grid.zarr", "--workers", 1) == 0
    return folder / "grid.zarr"


@pytest.fixture(scope="module")
def sample():
    x, b, *rest = place = places([(0.1, 2), (0, 1), (0, 1), (0, 1), (-1, 1)])
    return place, closed_forms(x + b / 4, b, *rest)


def test_the_tolerance_and_the_stated_errors_hold(five, sample):
    (place, exact), grid = sample, open_grid(five)
    errors, sizes = np.abs(grid(*place) - exact).max(axis=-1), np.abs(exact).max(axis=-1)
    assert (errors[:, :3] <= TOLERANCE * sizes[:, :3]).all()
    # The fourth passes through zero, with a slope of at least 1.1 in b, and so has a size next door.
    assert (errors[:, 3] <= TOLERANCE * np.maximum(sizes[:, 3], 1.1 / 32)).all()
    assert (errors <= grid.error(*place)).all()
    assert (grid.error(*place)[:, 0] < 3 * TOLERANCE * sizes[:, 0]).all()
    assert grid.error(*place)[:, 4].max() < 1e-12


def test_plain_xarray_shows_few_nodes_with_their_coordinates_and_invariants(five):
    dataset = xarray.open_zarr(five)
    assert {"x", "b", "c", "d", "e"} <= set(dataset.value.coords)
    patch = dataset.isel(patch=0).load().dropna("node")
    assert np.allclose(patch.s, patch.x + patch.b / 4, rtol=1e-15)
    assert np.abs(patch.value - closed_forms(*(patch[name].values for name in "sbcde"))).max() < 1e-13
    nodes = patch.isel(node=slice(100, None))
    assert patch.sizes["node"] < np.prod([len(np.unique(nodes[name])) for name in "xbcde"]) / 4
    table = open_grid(five).select(["k"], [1]).to_pandas()
    assert len(table) == dataset.x.count() and table.index.names == [*"xbcde", "integral", "order"]
    assert np.allclose(table["value"].to_numpy().imag, np.pi)


def test_selections_invariants_and_the_exported_file_give_the_same_values(five, sample, tmp_path):
    (x, b, c, d, e), grid = sample[0], open_grid(five)
    values = grid(x, b, c, d, e)
    assert np.array_equal(grid.select(["edge", "k"], [2])(x, b, c, d, e), values[:, [2, 0], 2:])
    assert np.allclose(grid(s=x + b / 4, b=b, c=c, d=d, e=e), values, rtol=0, atol=1e-12)
    grid.export(tmp_path / "file")
    assert np.array_equal(open_grid(tmp_path / "file")(x, b, c, d, e), values)


def test_the_commands_take_a_sparse_grid(five, tmp_path, capsys):
    assert gridder("verify", five, "--points", 20, "--workers", 1) == 0
    assert gridder("info", five) == 0
    assert gridder("plan", five.parent / "card.yaml", "--workers", 1) == 0
    assert gridder("plot", five, "--tree", "-o", tmp_path / "tree.png") == 0
    assert gridder("plot", five, "--at", "x=1,b=1/2,c=1/3,d=1", "-o", tmp_path / "slice.png") == 0
    assert "hold at 20 of 20 points" in "".join(capsys.readouterr())


def test_shards_and_a_repair_give_the_same_bits(five, tmp_path):
    copy, card = shutil.copytree(five, tmp_path / "grid.zarr"), five.parent / "card.yaml"
    (copy / "s" / "c.0.0").write_bytes(b"damaged")
    for shard in (["--shard", "2/2"], ["--shard", "1/2"], []):
        assert gridder("run", card, "--out", copy, "--workers", 1, *shard) == 0
    assert bits(copy) == bits(five)


ANGLES = """\
system: system.yaml
axes: {s: {range: [-1, 1], gap: 1e-2}, b: {values: [1/3, 2/3]}, r: {range: [0.2, 1]}, phi: {range: [0, 1.5]}}
fixed: {c: 1/2}
map: {d: "r Cos[phi]", e: "r Sin[phi]"}
outputs: [k]
tolerance: 1e-5
"""


def test_four_axes_with_a_threshold_angles_and_plain_values(tmp_path):
    grid = open_grid(build(with_system(tmp_path), ANGLES)[0])
    s, r, phi = places([(0.01, 1), (0.2, 1), (0, 1.5)])
    for side, b in ((-1, 1 / 3), (1, 1 / 3), (1, 2 / 3)):
        exact = closed_forms(side * s, b, 1 / 2, r * np.cos(phi), r * np.sin(phi))[:, 0]
        errors = np.abs(grid(side * s, b, r, phi)[:, 0] - exact).max(axis=-1)
        assert (errors <= 1e-5 * np.abs(exact).max(axis=-1)).all()
        assert (errors <= grid.error(side * s, b, r, phi)[:, 0]).all()


def test_a_ridge_across_the_angles_takes_few_terms_in_the_letters(tmp_path):
    address, plan = build(with_system(tmp_path), RIDGE)
    assert_ridge(open_grid(address))
    patches = (SparsePatch(StoredGrid(address), number) for number in range(plan.patch_count))
    # Degree 30 in each angle, which the tolerance would need, makes more than 30,000 terms.
    assert sum(len(piece.terms) for patch in patches for piece in patch.pieces) < 2000


def test_a_patch_inside_a_singular_curve_is_computed_node_by_node(tmp_path):
    axes = "{s: {range: [1, 2]}, b: {values: [1/2]}, c: {values: [1/3, 1/2]}, d: {values: [1]}}"
    card = f"system: system.yaml\naxes: {axes}\nfixed: {{e: 1}}\noutputs: [k]\ntolerance: 1e-4\n"
    grid, s = open_grid(build(with_system(tmp_path), card)[0]), np.linspace(1, 2, 9)
    for c in (1 / 3, 1 / 2):
        assert np.allclose(grid(s, 1 / 2, c, 1)[:, 0], closed_forms(s, 1 / 2, c, 1, 1)[:, 0], rtol=1e-4)


def test_a_patch_without_room_misses_and_is_not_served(tmp_path):
    card = card_of(with_system(tmp_path), FIVE)
    address, _ = build(tmp_path, card, replace(make_plan(card), block_length=200))
    assert not audit(address).passed
    with pytest.raises(PrecisionError, match="misses its tolerance"):
        open_grid(address)(1, 0.5, 0.25, 0.5, 0)


def test_plain_values_on_every_axis_and_a_name_that_the_dataset_needs(tmp_path):
    axes = "{s: {values: [-1/3, 2]}, b: {values: [1/2]}, c: {values: [1/3]}, d: {values: [1]}}"
    card = f"system: system.yaml\naxes: {axes}\nfixed: {{e: 1}}\noutputs: [k]\n"
    grid, s = open_grid(build(with_system(tmp_path), card)[0]), np.array([-1 / 3, 2])
    assert np.allclose(grid(s, 1 / 2, 1 / 3, 1)[:, 0], closed_forms(s, 1 / 2, 1 / 3, 1, 1)[:, 0], rtol=1e-10)
    with pytest.raises(InputError, match="named 'node'"):
        build(tmp_path, card.replace(" d: {", " node: {") + "map: {d: node}\n")


def test_six_axes_are_refused(tmp_path):
    with pytest.raises(InputError, match="from 1 to 5 axes, not 6"):
        card_of(with_system(tmp_path), FIVE.replace("{x: ", "{y: {range: [0, 1]}, x: "))
