import json
import os
import random
import shutil
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
import xarray
from store_samples import ERRORS, LAYOUT, ORIGIN, VALUES, L, Z, create, flip_bit, read_block, sample_grid

from gridder.errors import GridderError, InputError
from gridder.grids.store.header import MissingData
from gridder.grids.store.reader import StoredGrid, Unfinished
from gridder.grids.store.scan import scan
from gridder.grids.store.writer import sync_records, write_block
from gridder.storage.location import Location, locate


@pytest.fixture(params=["{}/g.zarr", "file://{}/g.zarr", "memory://{}/g.zarr"])
def where(request, tmp_path):
    return request.param.format(tmp_path)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("options", [{}, {"consolidated": False}])
def test_plain_xarray_reads_it_without_a_warning(where, options):
    sample_grid(where, without=[(1, 1)])
    dataset = xarray.open_zarr(where, **options)
    expected = VALUES.copy()
    expected[2:4, 3:6] = complex(np.nan, np.nan)
    assert dataset.value.dims == ("z", "l", "integral", "order")
    np.testing.assert_array_equal(dataset.value.real, expected.real)
    np.testing.assert_array_equal(dataset.value.imag, expected.imag)
    assert np.isnan(dataset.error[2:4, 3:6]).all()
    assert dataset.value.sel(z=Z[4], l=L[6], integral="Jε", order=-1) == VALUES[4, 6, 1, 0]
    assert dataset.error[4, 6, 1] == ERRORS[4, 6, 1]
    assert (dataset.s[2, 5], dataset.t[2, 5]) == (1 / Z[2], 1j * L[5])
    assert dataset.attrs["card"] == ORIGIN.card_text
    assert (dataset.attrs["system_hash"], dataset.attrs["gridder_format"]) == ("system hash", 4)
    assert dataset.attrs["gridder_kind"] == "grid"


def test_the_reader_gives_back_every_region(where):
    sample_grid(where)
    grid, chance = StoredGrid(where), random.Random(2)
    for _ in range(20):
        region = tuple(slice(*sorted(chance.choices(range(size + 1), k=2))) for size in grid.shape)
        np.testing.assert_array_equal(grid.read_values(region), VALUES[region])
        np.testing.assert_array_equal(grid.read_errors(region), ERRORS[region])
    np.testing.assert_array_equal(grid.coordinate("l"), L)
    np.testing.assert_array_equal(grid.dataset()["t"].values[3], 1j * L)
    assert (grid.plan_bytes(), grid.system_source()) == (b"the plan", "the source")
    assert grid.seed("trunk 1/2") == b"a seed"
    assert scan(grid).complete


def test_an_unfinished_block_is_not_served_and_the_others_are(where):
    grid = sample_grid(where, without=[(1, 1)])
    with pytest.raises(Unfinished, match="z 2-3, l 3-5 is not computed yet"):
        grid.read_values()
    np.testing.assert_array_equal(grid.read_values([slice(2)]), VALUES[:2])
    assert (scan(grid).unfinished, scan(grid).damaged) == ([(1, 1)], [])


def is_sound(path):
    try:
        return scan(StoredGrid(path)).complete
    except GridderError:
        return False


def test_a_flipped_bit_or_a_cut_in_any_file_is_found(tmp_path):
    sample_grid(tmp_path)
    chance = random.Random(3)
    for path in sorted(path for path in tmp_path.rglob("*") if path.is_file()):
        original = path.read_bytes()
        for _ in range(40 if path == tmp_path / "zarr.json" else 2):
            flip_bit(path, chance.randrange(10**6))
            assert not is_sound(tmp_path), path
            path.write_bytes(original[: chance.randrange(len(original))])
            assert not is_sound(tmp_path), path
            path.write_bytes(original)
    assert is_sound(tmp_path)


def test_a_chunk_that_is_missing_misplaced_or_foreign_is_not_served(tmp_path):
    grid = sample_grid(tmp_path / "a")
    (tmp_path / "a/value/c.0.0.0.0").unlink()
    shutil.copy(tmp_path / "a/value/c.1.1.0.0", tmp_path / "a/value/c.1.0.0.0")
    sample_grid(tmp_path / "b", origin=replace(ORIGIN, card_hash="another"))
    shutil.copy(tmp_path / "b/bookkeeping/receipts/2.0", tmp_path / "a/bookkeeping/receipts/2.0")
    for row, message in enumerate(["c.0.0.0.0 .* is missing", "c.1.0.0.0 .* checksum", "receipts/2.0"]):
        with pytest.raises(MissingData, match=message):
            read_block(grid, (row, 0))
    assert len(scan(grid).damaged) == 3


def test_data_is_on_the_disk_before_its_name_and_the_receipt_comes_last(tmp_path, monkeypatch):
    grid, events = sample_grid(tmp_path, without=[(0, 0)]), []
    monkeypatch.setattr(os, "fsync", lambda file: events.append(os.fstat(file).st_ino))
    write_block(grid, (0, 0), VALUES[:2, :3], ERRORS[:2, :3])
    sync_records(grid)
    files = [tmp_path / key for key in ("value/c.0.0.0.0", "error/c.0.0.0", "bookkeeping/receipts/0.0")]
    parts = [part for file in files for part in (file, file.parent)] + [tmp_path / "bookkeeping/seeds"]
    assert events == [part.stat().st_ino for part in parts]


def test_a_failed_write_leaves_the_old_file(tmp_path):
    folder = Location(tmp_path)
    folder.write("file", b"old")
    with pytest.raises(KeyboardInterrupt), folder.writing("file") as file:
        file.write(b"new")
        raise KeyboardInterrupt
    assert (folder.names(), folder.read("file")) == (["file"], b"old")


def test_a_newer_format_is_refused_by_name(tmp_path):
    sample_grid(tmp_path)
    root = json.loads((tmp_path / "zarr.json").read_text())
    root["attributes"]["gridder_format"] = 5
    (tmp_path / "zarr.json").write_text(json.dumps(root))
    with pytest.raises(InputError, match="has grid format 5"):
        StoredGrid(tmp_path)


def test_what_is_not_a_grid_is_named(tmp_path):
    (tmp_path / "zarr.json").write_text("[1]")
    for path, message in [(".", "not a grid"), ("zarr.json", "not a grid"), ("absent", "there is no grid")]:
        with pytest.raises(InputError, match=message):
            StoredGrid(tmp_path / path)
    with pytest.raises(InputError, match="starts with 'nonesuch'"):
        locate("nonesuch://grid")
    with pytest.raises(InputError, match="named 'order'"):
        create(locate(tmp_path / "g"), replace(LAYOUT, invariants={"order": L}), ORIGIN)


def test_the_reader_imports_nothing_heavy(tmp_path):
    sample_grid(tmp_path)
    program = (
        "import sys; from gridder.grids.store.reader import StoredGrid;"
        "StoredGrid(sys.argv[1]).read_values();"
        "print(*{'dask', 'xarray', 'zarr', 'fsspec', 'sympy', 'flint', 'numba'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", program, tmp_path], text=True) == "\n"
