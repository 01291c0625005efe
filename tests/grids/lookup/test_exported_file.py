"""Exported files, opened in Python."""

import pickle
import struct
import zlib

import numpy as np
import pytest
from c_reader import look_up, opened
from plan_support import reference_values
from support import ROOT, reference_points
from synthetic_grid import CURVED, invariants, relative_error, sample, store

from gridder import GridderError, InputError, open_grid
from gridder.grids.lookup.interpolator import Interpolator


def test_a_file_gives_the_bits_of_its_grid(grid, exported):
    file, (l, z) = open_grid(exported), sample(300)
    for name in ("integrals", "orders", "axes", "invariants", "tolerance"):
        assert getattr(file, name) == getattr(grid, name)
    assert np.array_equal(file(l, z), grid(l, z)) and np.array_equal(file.error(l, z), grid.error(l, z))
    assert np.array_equal(file(**invariants(l, z)), grid(**invariants(l, z)))
    part = pickle.loads(pickle.dumps(file.select(["vanishing", "real"], [2, -1])))
    assert np.array_equal(part(l, z), grid(l, z)[:, [4, 1]][..., [2, 0]])
    assert np.array_equal(part.error(l, z), grid.error(l, z)[:, [4, 1]])
    assert "square.grid" in repr(file) and "synthetic" in file._repr_html_()


@pytest.mark.parametrize("version", [1, 2])
def test_earlier_formats_open_and_export_again(reader, tmp_path, version):
    path = ROOT / "tests" / "data" / "formats" / f"export-{version}.grid"
    (point,) = (point for point in reference_points("hj-1l") if point["s12"] == "26/25")
    file, truth = open_grid(path), reference_values(point, ["B5", "J9"])[:, 2:4]
    assert relative_error(file(s12="26/25", s13="-13/50"), truth).max() < 1e-10
    file.export(tmp_path / "again")
    l, z = np.random.default_rng(0).uniform(0.4, 0.6, (2, 50))
    for other in (path, tmp_path / "again"):
        with opened(reader, other) as handle:
            assert relative_error(look_up(reader, handle, (l, z))[1], file(l, z)).max() < 1e-13
            errors = np.zeros(2)
            assert reader.gridder_error(handle, np.array([0.5, 0.5]).ctypes, errors.ctypes) == 0
            assert np.allclose(errors, file.error(0.5, 0.5), rtol=1e-12, atol=0)


def test_what_needs_the_dataset_says_so(exported, tmp_path):
    file = open_grid(exported)
    for action in (
        file.verify,
        file.plot,
        file.to_xarray,
        file.to_pandas,
        lambda: file.export(tmp_path / "a", 0.1),
    ):
        with pytest.raises(InputError, match=r"needs the grid that .* was exported from"):
            action()
    assert not list(tmp_path.iterdir())


def test_a_damaged_file_is_refused(exported, tmp_path):
    good = exported.read_bytes()
    for content, message in [
        (good[:10], "truncated"),
        (good[:-8], "truncated"),
        (good[:500] + b"?" + good[501:], "corrupt"),
        (good[:8] + struct.pack("<I", 4) + good[12:], "upgrade gridder"),
    ]:
        (tmp_path / "bad").write_bytes(content)
        with pytest.raises(GridderError, match=message):
            open_grid(tmp_path / "bad")


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_no_word_of_a_file_leads_python_out_of_its_bounds(tmp_path):
    """The plain loops raise IndexError where the compiled ones would read past an array."""
    open_grid(store(tmp_path / "grid.zarr", *CURVED)).export(tmp_path / "file", 1e-2)
    good, refused = np.fromfile(tmp_path / "file", "<u4"), 0
    positions = [*range(4, 300), *range(len(good) - 150, len(good) - 2)]
    for position in positions:
        for word in (0, (int(good[position]) + 40) % 2**32, 2**32 - 1):
            words = good.copy()
            words[position] = word
            words[3] = zlib.crc32(words[4:])
            words.tofile(tmp_path / "bad")
            try:
                grid = Interpolator.open(tmp_path / "bad", "nearest")
                grid.at(dict(zip(grid.map.coordinates, [1.5, [1, 4]], strict=True)), interpreted=True)
            except GridderError:
                refused += 1
    assert len(positions) / 2 < refused < 2 * len(positions)
