"""A dataset's path is a path, whatever characters it has. zarr would read text as a URL."""

import numpy as np
import pytest
from store_samples import VALUES, sample_grid

import gridder
from gridder.storage.location import locate

NAMES = ["scan#2", "scan?3", "scan;4", "scan::5", "a::b", "scan%202", "scan 2", "scan[1]", "scan*", "s3:scan"]
POWER = {
    "variables": ["x"],
    "masters": ["f"],
    "equations": {"x": {"f": "eps f / x"}},
    "boundary": {"at": {"x": 1}, "values": {"f": 1}},
    "orders": "0..1",
}


def test_each_name_holds_its_own_points(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    system = gridder.load_system(POWER)
    for x, name in enumerate(["scan", *NAMES], start=2):
        dataset = system.evaluate_many({"x": [x]}, out=name, workers=1)
        np.testing.assert_allclose(dataset.value[0, 0], [1, np.log(x)], rtol=1e-13)
    assert {path.name for path in tmp_path.iterdir()} == {"scan", *NAMES}


@pytest.mark.parametrize("place", ["{}", "{}/g", "file://{}", "memory://{}"])
def test_each_name_holds_its_own_grid(place, tmp_path):
    sample_grid(place.format(tmp_path / "scan"), without=[(0, 1)])
    for name in NAMES:
        if "::" not in name or "://" not in place:  # In a URL it joins the links of a chain.
            dataset = sample_grid(place.format(tmp_path / name)).dataset()
            np.testing.assert_array_equal(dataset.value, VALUES, err_msg=name)


def test_a_chained_url_is_read_but_not_written_through_a_cache(tmp_path):
    np.testing.assert_array_equal(sample_grid(f"dir::file://{tmp_path}").dataset().value, VALUES)
    sample_grid(tmp_path / "g")
    cached = locate(f"simplecache::file://{tmp_path}/g")
    assert cached.read("zarr.json") == (tmp_path / "g/zarr.json").read_bytes()
    with pytest.raises(gridder.InputError, match="leave out 'simplecache::'"):
        cached.write("file", b"")
