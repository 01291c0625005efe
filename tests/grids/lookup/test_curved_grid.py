"""A grid whose mass crosses the threshold, through every command and in C."""

from fractions import Fraction

import numpy as np
import pytest
import xarray
from c_reader import CODES, look_up, opened
from plan_support import evaluated, worst_error
from run_support import gridder
from support import ROOT

from gridder import OffGridError, load_system, open_grid

CARD = """\
system: hj-1l
fixed: {s13: -1}
axes:
  p4sq: {range: [1, 3]}
  z: {range: [0.1, 0.6]}
map: {s12: p4sq / z}
outputs: [J2, J9]
tolerance: 1e-7
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """The threshold z = p4sq/4 leaves the range of z at p4sq = 2.4. A shard begins, and a run resumes."""
    folder = tmp_path_factory.mktemp("curved")
    (folder / "card.yaml").write_text(CARD)
    run = "run", folder / "card.yaml", "--out", folder / "grid.zarr", "--workers", 1
    assert gridder(*run, "--shard", "2/3") == 0 and gridder(*run) == 0
    assert gridder("export", folder / "grid.zarr", "-o", folder / "curved.grid") == 0
    return folder


@pytest.fixture(scope="module")
def invariants():
    """Points on both sides of the threshold, from twice the gap on, and at the edge z = 0.6."""
    p4sq = np.linspace(1, 2.39, 7)[:, None]
    s12 = 4 + np.array([4e-7, -4e-7, 1e-4, -1e-4, 1])
    s12, p4sq = (np.ravel(array) for array in np.broadcast_arrays(s12, p4sq))
    return {"s12": np.append(s12, 5), "s13": np.full(len(s12) + 1, -1.0), "p4sq": np.append(p4sq, 3)}


def test_lookup_by_invariants(folder, invariants):
    system = load_system("hj-1l")
    points = (
        dict(zip(invariants, map(Fraction, row), strict=True)) for row in np.transpose([*invariants.values()])
    )
    expected = np.array([evaluated(system, point, ["J2", "J9"]) for point in points])
    for name in ("grid.zarr", "curved.grid"):
        grid = open_grid(folder / name)
        assert worst_error(grid(**invariants), expected) < 1e-7
        with pytest.raises(OffGridError, match="gap around s12 = 4"):
            grid(s12=4, p4sq=2)


def test_c_agrees_with_python(folder, invariants, reader):
    grid = open_grid(folder / "grid.zarr")
    given = [invariants[name] for name in grid.invariants]
    with opened(reader, folder / "curved.grid") as handle:
        statuses, values = look_up(reader, handle, given, "eval_invariants")
        assert not any(statuses) and worst_error(values, grid(**invariants)) < 1e-9
        statuses, values = look_up(reader, handle, ([3, 2, 2], [0.6, 0.5, 0.7]))
        assert list(statuses) == [0, CODES["OFF_GRID"], CODES["OFF_GRID"]]
        assert worst_error(values[0], grid(3, 0.6)) < 1e-12


def test_the_dataset_has_coordinates_and_invariants(folder):
    dataset = xarray.open_zarr(folder / "grid.zarr")
    exists = np.isfinite(dataset.value.values).all(axis=(-1, -2))
    assert exists.any() and np.array_equal(exists, np.isfinite(dataset.s12 * dataset.z * dataset.p4sq))
    assert abs(dataset.s12 * dataset.z - dataset.p4sq).max() < 1e-14


def test_the_commands_speak_of_the_cards_axes(folder, capsys):
    grid = folder / "grid.zarr"
    assert gridder("verify", grid, "--points", 25, "--workers", 1) == 0
    assert gridder("info", grid) == 0 and "gap along s12 = 4" in capsys.readouterr().out
    assert gridder("plan", folder / "card.yaml") == 0 and "3 cells from" in capsys.readouterr().out
    for options in ((), ("--error",), ("--tree",), ("--at", "p4sq=2")):
        assert gridder("plot", grid, *options, "-o", folder / "picture.png") == 0
    frame = open_grid(grid).plot().axes[0]
    assert (frame.get_xlabel(), frame.get_ylabel()) == ("p4sq", "z")


@pytest.mark.slow
@pytest.mark.parametrize("card", ["higgs-mass/card.yaml", "z-higgs/rapidity-card.yaml"])
def test_a_process_with_a_curved_threshold_agrees_with_its_propagators(tmp_path, card):
    grid = tmp_path / "grid.zarr"
    assert gridder("run", ROOT / "tests/data/processes" / card, "--out", grid) == 0
    assert gridder("verify", grid) == 0
