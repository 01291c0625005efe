"""Sparse grids, from the propagators or a system to the C reader."""

import shutil

import numpy as np
import pytest
from c_reader import look_up, opened
from plan_support import build
from run_support import gridder
from sparse_samples import RIDGE, assert_ridge, places, with_system
from support import ROOT

from gridder import open_grid
from gridder.grids.plan import refinement
from gridder.grids.store.reader import StoredGrid
from gridder.grids.store.sparse_patch import SparsePatch

CARD = """\
system: box.yaml
fixed: {mt2: 1}
axes: {rs: {range: [2.5, 3]}, c: {range: [-1, 1]}, mZ: {range: [0.4, 0.5]}, mH: {range: [0.7, 0.8]}}
map:
  s: rs^2
  mZ2: mZ^2
  mH2: mH^2
  t: (mZ2 + mH2 - s + c Sqrt[(s - (mZ + mH)^2) (s - (mH - mZ)^2)])/2
orders: 0..0
tolerance: 1e-4
"""


@pytest.fixture(scope="module")
def box(tmp_path_factory):
    folder = tmp_path_factory.mktemp("box")
    shutil.copy(ROOT / "tests/data/processes/z-higgs/box.yaml", folder)
    (folder / "card.yaml").write_text(CARD)
    assert gridder("run", folder / "card.yaml", "--out", folder / "box.zarr", "--workers", 1) == 0
    assert gridder("export", folder / "box.zarr", "-o", folder / "file") == 0
    return folder


def test_the_grid_agrees_with_the_propagators(box, capsys):
    assert gridder("verify", box / "box.zarr", "--points", 10, "--workers", 1) == 0
    assert "from the propagators" in capsys.readouterr().out


def test_c_gives_the_values_of_python_by_invariants(box, reader):
    grid, random = open_grid(box / "box.zarr"), np.random.default_rng(0)
    rs, c, z, h = random.uniform([2.5, -1, 0.4, 0.7], [3, 1, 0.5, 0.8], (200, 4)).T
    t = (z**2 + h**2 - rs**2 + c * np.sqrt((rs**2 - (z + h) ** 2) * (rs**2 - (h - z) ** 2))) / 2
    with opened(reader, box / "file") as handle:
        statuses, values = look_up(reader, handle, (rs**2, t, z**2, h**2, 1.0), "eval_invariants")
    assert not any(statuses) and np.allclose(values, grid(rs, c, z, h), rtol=1e-10, atol=0)


def test_pieces_hold_in_python_and_in_c(tmp_path, monkeypatch, reader):
    monkeypatch.setattr(refinement, "_MOST_TERMS", 80)
    address, _ = build(with_system(tmp_path), RIDGE)
    assert len(SparsePatch(StoredGrid(address), 0).pieces) > 2
    assert_ridge(grid := open_grid(address))
    grid.export(tmp_path / "file")
    place = places([(0.3, 0.9), *[(0, np.pi)] * 3], 500)
    with opened(reader, tmp_path / "file") as handle:
        statuses, values = look_up(reader, handle, place)
    assert not any(statuses) and np.allclose(values, grid(*place), rtol=0, atol=1e-9)
    assert np.array_equal(open_grid(tmp_path / "file").select(["g"], [1])(*place), grid(*place)[:, 1:, 1:2])


@pytest.mark.slow
def test_the_pentagon_over_five_axes(tmp_path):
    card = ROOT / "tests/data/processes/top-pair-higgs/card.yaml"
    assert gridder("run", card, "--out", tmp_path / "grid.zarr", "--workers", 1) == 0
    assert gridder("verify", tmp_path / "grid.zarr", "--workers", 1) == 0
    assert gridder("export", tmp_path / "grid.zarr", "-o", tmp_path / "file") == 0
    assert (tmp_path / "file").stat().st_size < 2e6
