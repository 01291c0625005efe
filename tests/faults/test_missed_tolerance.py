"""A grid that missed its tolerance opens, but serves and exports only what meets it."""

import re
import shutil
import struct

import numpy as np
import pytest
from run_support import gridder as command
from support import ROOT
from synthetic_grid import identity_map, store

from gridder import PrecisionError, open_grid
from gridder.grids.store.axes import Axis, Panel

# The oldest matplotlib calls what pyparsing has deprecated.
pytestmark = pytest.mark.filterwarnings("error", "ignore::DeprecationWarning")

EARLIER = ROOT / "tests/data/formats/grid-1-missed.zarr"
"""A grid of f = x^ε and f/x, in two panels that meet at x = 1. The lower one has too few nodes."""


def functions(x, y):
    return np.stack([np.exp(x * y), 1 / (x + y)], axis=-1)[..., None] + 0j


@pytest.fixture
def unaudited(tmp_path):
    """As shards leave a grid. The pole at x = -y is too close only to the patch with the smallest x and y."""
    axes = [Axis("x", (Panel(0, 1, 16), Panel(1, 2, 18))), Axis("y", values=(0.25, 2))]
    return store(tmp_path / "g.zarr", axes, functions, identity_map("xy"), ("smooth", "steep"))


@pytest.mark.parametrize("policy", ["error", "nan", "nearest"])
def test_only_the_part_that_missed_is_refused(unaudited, policy):
    grid = open_grid(unaudited, off_grid=policy)
    for lookup in (grid, grid.error, grid):
        with pytest.raises(PrecisionError, match=r"tolerance 1e-10 for steep at 0 <= x <= 1, y = 0\.25"):
            lookup([1.5, 0.5], 0.25)
    for x, y in ((1.5, 0.25), (0.5, 2)):
        np.testing.assert_allclose(grid(x, y), functions(x, y), rtol=1e-10)
    np.testing.assert_allclose(grid.select(["smooth"])(0.5, 0.25), np.exp(0.125), rtol=1e-10)


def test_export_takes_only_a_tolerance_that_is_met(unaudited, tmp_path):
    grid, file = open_grid(unaudited), tmp_path / "g.grid"
    x = np.linspace(0, 1, 1001)
    nodes = Panel(0, 1, 16).nodes
    true = np.abs(np.polynomial.Chebyshev.fit(nodes, 1 / (nodes + 0.25), 15)(x) * (x + 0.25) - 1).max()
    for asked in (None, true):
        with pytest.raises(PrecisionError, match="export it with the tolerance") as refusal:
            grid.export(file, asked)
    assert not file.exists()
    enough = float(str(refusal.value).split()[-1])
    grid.export(file, enough)
    assert true < enough < 1000 * true and struct.pack("<d", enough) in file.read_bytes()[:80]
    grid.select(["smooth"]).export(file)


def test_a_grid_of_an_earlier_release_by_the_commands(tmp_path, capsys):
    grid = shutil.copytree(EARLIER, tmp_path / "g")
    np.testing.assert_allclose(open_grid(grid)(1.5)[1], np.array([1, np.log(1.5)]) / 1.5, atol=1e-8)
    assert command("lookup", grid, "--at", "x=1.5") == command("info", grid) == 0
    assert command("plot", grid, "--error", "-o", tmp_path / "error.png") == 0
    capsys.readouterr()
    assert command("lookup", grid, "--at", "x=0.5") == command("export", grid, "-o", tmp_path / "f") == 1
    printed = capsys.readouterr()
    assert not printed.out and not (tmp_path / "f").exists()
    enough = re.search(r"export it with the tolerance (\S+)", printed.err)[1]
    assert command("export", grid, "-o", tmp_path / "f", "--tolerance", enough) == 0
    assert command("verify", grid, "--points", 10, "--workers", 1) == 1
    assert "fresh transport" in capsys.readouterr().out
