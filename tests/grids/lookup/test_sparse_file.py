"""A one-loop box over its angle, its energy and two masses, from the propagators to the C reader."""

import shutil

import numpy as np
import pytest
from c_reader import look_up, opened
from run_support import gridder
from support import ROOT

from gridder import open_grid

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
