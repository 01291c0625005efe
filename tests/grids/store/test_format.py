"""Real datasets of each format, which every later version has to open, verify and repair."""

import shutil

import numpy as np
import pytest
import xarray
from run_support import finished, write_card
from run_support import gridder as command
from support import ROOT

import gridder
from gridder.grids.store.reader import StoredGrid, open_stored
from gridder.grids.store.scan import scan

FORMATS = ROOT / "tests/data/formats"


@pytest.fixture(params=[1, 3])
def stored(request):
    return FORMATS / f"grid-{request.param}.zarr"


def closed_form(x, y):
    """The grid's system has the one master (1 + x y)^ε."""
    return [1, np.log(1 + x * y), np.log(1 + x * y) ** 2 / 2]


@pytest.mark.filterwarnings("error")
def test_it_opens(stored):
    assert scan(StoredGrid(stored)).complete
    node = xarray.open_zarr(stored).isel(x=3, y=1, integral=0)
    np.testing.assert_allclose(node.value, closed_form(float(node.x), 2), rtol=1e-10)
    np.testing.assert_allclose(gridder.open_grid(stored)(0.3, 1)[0], closed_form(0.3, 1), atol=1e-8)


def test_it_is_repaired_from_its_seeds_and_verified(stored, tmp_path):
    grid = shutil.copytree(stored, tmp_path / "g")
    (tmp_path / "power.json").write_text(StoredGrid(grid).system_source())
    (grid / "value/c.1.0.0.0").unlink()
    assert (
        command("run", write_card(tmp_path, StoredGrid(grid).card_text), "--out", grid, "--workers", 1) == 0
    )
    np.testing.assert_allclose(StoredGrid(grid).read_values(), StoredGrid(stored).read_values(), atol=1e-10)
    assert command("verify", grid, "--points", 3, "--workers", 1) == 0


def test_a_system_that_has_changed_is_noticed(stored, tmp_path, capsys):
    grid = shutil.copytree(stored, tmp_path / "g")
    (tmp_path / "power.json").write_text(StoredGrid(grid).system_source().replace("1 + x y", "2 + x y"))
    assert command("run", write_card(tmp_path, StoredGrid(grid).card_text), "--out", grid) == 2
    assert "the system has changed" in capsys.readouterr().err


def test_a_lost_manifest_is_repaired_and_no_block_computed_again(stored, tmp_path):
    grid = shutil.copytree(stored, tmp_path / "g")
    (tmp_path / "power.json").write_text(StoredGrid(grid).system_source())
    before = finished(grid)
    (grid / "bookkeeping/manifest").unlink()
    assert (
        command("run", write_card(tmp_path, StoredGrid(stored).card_text), "--out", grid, "--workers", 1) == 0
    )
    assert finished(grid) == before and scan(StoredGrid(grid)).complete


@pytest.mark.parametrize(
    ("name", "kind"), [("grid-1", "grid"), ("points-2", "points"), ("grid-3", "grid"), ("points-3", "points")]
)
def test_the_kind_is_known_in_every_format(name, kind):
    dataset = open_stored(FORMATS / f"{name}.zarr")
    assert (dataset.header.gridder_format, dataset.header.gridder_kind) == (int(name[-1]), kind)
    assert scan(dataset).complete


def test_points_of_format_3_open_and_resume(tmp_path):
    dataset = shutil.copytree(FORMATS / "points-3.zarr", tmp_path / "d")
    (tmp_path / "power.json").write_text(open_stored(dataset).system_source())
    (dataset / "bookkeeping/receipts/0").unlink()
    x, y = [0.25, 0.5, 2], [1, 2, 3]
    system = gridder.load_system(tmp_path / "power.json")
    resumed = system.evaluate_many({"x": x, "y": y}, out=dataset, workers=1)
    for points in resumed, xarray.open_zarr(FORMATS / "points-3.zarr"):
        np.testing.assert_allclose(points.value[:, 0], [*map(closed_form, x, y)], rtol=1e-13)
