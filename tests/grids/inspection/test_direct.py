"""Grids of families, and their comparison with the propagators."""

import math

import pytest
import yaml
from derive_support import two_point, written

import gridder
from gridder.cli.main import main
from gridder.solver.contour import detours
from gridder.solver.contour.sides import Side

BUBBLE = two_point("k", "m - k^2;m - (k + p)^2", "s m", integrals={"B": "F[1,1]"}, orders="0..1")


def build(folder, family):
    written(folder, family)
    card = {"system": "family.yaml", "fixed": {"m": 1}, "axes": {"s": {"range": [1, 9]}}, "tolerance": 1e-6}
    (folder / "card.yaml").write_text(yaml.safe_dump(card))
    assert main(["run", str(folder / "card.yaml"), "--out", str(folder / "grid.zarr"), "--workers", "1"]) == 0
    return str(folder / "grid.zarr")


@pytest.mark.parametrize("status", [0, 1])
def test_verify_sees_a_wrong_i0_that_every_path_shares(tmp_path, capsys, monkeypatch, status):
    """No file may declare one, so the fault is put into the solver."""
    if status:
        monkeypatch.setattr(detours, "side_of", lambda *_: Side.BELOW)
    grid = build(tmp_path, BUBBLE)
    # The side of the threshold that has the boundary is right in any case.
    right = {2: 2 - math.pi / 2, 5: 1.569591059035996 + 1.404962946208145j}
    assert sum(abs(gridder.open_grid(grid)(s)[0, 0] - value) > 2e-6 for s, value in right.items()) == status
    assert main(["verify", grid, "--points", "5", "--workers", "1"]) == status
    assert "from the propagators" in capsys.readouterr().out


def test_verify_avoids_the_poles_in_the_definitions_of_masters(tmp_path, capsys):
    """The numerator vanishes by symmetry, so the equations are regular at these poles."""
    poles = "*".join(f"(s - {s})" for s in range(1, 10))
    grid = build(tmp_path, BUBBLE | {"basis": {"T": "F[2,0]", "M": f"F[1,1] + (F[2,1] - F[1,2])/({poles})"}})
    assert main(["verify", grid, "--points", "5", "--workers", "1"]) == 0
    assert "from the propagators" in capsys.readouterr().out
