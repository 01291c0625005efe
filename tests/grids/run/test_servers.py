"""Whole commands on grids that an S3 or an FTP server holds."""

import subprocess

import pytest
from run_support import GRIDDER
from servers import ftp_server, s3_server

from gridder.grids.store.reader import StoredGrid
from gridder.storage.location import locate

pytestmark = pytest.mark.slow


def command(*words):
    return subprocess.run([*GRIDDER, *map(str, words)], capture_output=True, text=True)


@pytest.fixture(params=["s3", "ftp"])
def url(request, tmp_path):
    with s3_server() if request.param == "s3" else ftp_server(tmp_path) as served:
        yield "s3://grids/g.zarr" if request.param == "s3" else f"{served}/g.zarr"


def test_a_grid_is_built_replaced_and_read(url, card, undisturbed):
    for words in (["--shard", "1/2"], ["--overwrite"]):
        result = command("run", card, "--out", url, "--workers", 2, *words)
        assert result.returncode == 0 and "failed" not in result.stderr, result.stderr
        assert locate(url).names("bookkeeping/locks") == []
    right = StoredGrid(undisturbed).read_values().tobytes()
    assert StoredGrid(url).read_values().tobytes() == right
    assert StoredGrid(url).dataset()["value"].values.tobytes() == right
    assert "complete" in command("info", url).stdout
    assert command("lookup", url, "--at", "l=1/2,z=4/101").returncode == 0


def test_a_mistyped_bucket_is_refused(card):
    with s3_server() as files:
        result = command("run", card, "--out", "s3://girds/g.zarr")
        assert result.returncode == 2
        assert result.stderr.count("\n") == 1 and "does not exist" in result.stderr
        assert files.ls("", refresh=True) == ["grids"]
