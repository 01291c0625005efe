"""A dataset that 2389cef began from a family resumes, although the family now gets another basis."""

import shutil

import numpy as np
import pytest
import xarray
from support import ROOT

import gridder
from gridder.cli.main import main

RUN = ["run", "card.yaml", "--out", "unfinished.zarr", "--workers", "1"]


@pytest.fixture
def folder(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "tests" / "data" / "derived-by-2389cef" / "triangle", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    return tmp_path


def from_propagators(s):
    result = gridder.load_family("tri.yaml").evaluate({"s": s}, integrals=["C", "S"])
    return [complex(result[name][0]) for name in "CS"]


def test_an_unfinished_grid_resumes(folder):
    assert main(RUN) == 0
    grid = gridder.open_grid("unfinished.zarr").select(["C", "S"], orders=[0])
    np.testing.assert_allclose(np.ravel(grid(s=7)), from_propagators(7), rtol=1e-8)


@pytest.mark.parametrize(
    ("command", "out"),
    [
        (["eval", "tri.yaml", "--points", "points.csv"], "points.zarr"),
        (["run", "points.yaml"], "card-points.zarr"),
    ],
)
def test_points_are_added(folder, command, out):
    (folder / "points.csv").write_text("s\n5\n6\n7\n8\n")
    assert main([*command, "--out", out, "--workers", "1"]) == 0
    values = xarray.open_zarr(out, consolidated=False)["value"]
    np.testing.assert_allclose(values.sel(integral=["C", "S"])[3, :, 0], from_propagators(8), rtol=1e-9)


def test_points_are_added_from_python(folder):
    system = gridder.load_family("tri.yaml").derive()
    values = system.evaluate_many({"s": [5, 6, 7, 8]}, out="points.zarr")["value"]
    np.testing.assert_allclose(values.sel(integral=["C", "S"])[3, :, 0], from_propagators(8), rtol=1e-13)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("(s+1)", "(s+2)"),
        ('C: "F[1,1,1]"', 'C: "F[1,1,2]"'),
        ("12/23", "13/23"),
        ("orders: 0..0", "orders: -1..0"),
        ("orders: 0..0", "orders: 0..0\ndimension: 6 - 2*eps"),
    ],
)
def test_a_changed_family_is_refused(folder, capsys, old, new):
    family = folder / "tri.yaml"
    family.write_text(family.read_text().replace(old, new))
    assert main(RUN) == 2
    assert "holds a grid of another system" in capsys.readouterr().err
