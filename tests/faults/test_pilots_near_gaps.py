"""Where a curve closes in near a gap and no pilot runs, panels in a square root come out too long."""

import pytest

from gridder.cli.main import main


@pytest.mark.slow
def test_family_c_meets_its_tolerance_near_l_zero(tmp_path):
    grid = str(tmp_path / "grid.zarr")
    assert main(["run", "hj-2l-c", "--out", grid, "--workers", "1"]) == 0
    assert main(["verify", grid, "--points", "20", "--workers", "1"]) == 0
