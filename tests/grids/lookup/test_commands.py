import json
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest
from synthetic_grid import NAMES, ORDERS, THRESHOLD, TOLERANCE, functions, relative_error, store

from gridder.cli.main import main


def numbers(printed):
    return np.array([[complex(*map(float, pair)) for pair in row] for row in printed["integrals"].values()])


def test_at_takes_its_input_as_exact(stored, capsys):
    assert main(["lookup", stored, "--at", "l=1/2,z=0.130000011", "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    truth = functions(0.5, 0.130000011, distance=float(Fraction("0.130000011") - Fraction(THRESHOLD)))
    assert (printed["orders"], list(printed["integrals"])) == (list(ORDERS), list(NAMES))
    assert relative_error(numbers(printed), truth).max() < TOLERANCE
    assert (np.abs(numbers(printed) - truth).max(axis=1) <= [*map(float, printed["error"].values())]).all()


def test_a_table_of_a_selection_by_invariants(stored, capsys):
    assert main(["lookup", stored, "--at", "s=26/25,t=-13/50", "--integrals", "REAL", "--orders=-1..0"]) == 0
    rows = [line.split() for line in capsys.readouterr().out.splitlines()]
    assert [rows[1][:2], rows[2][0], len(rows)] == [["real", "eps^-1"], "eps^0", 3]
    assert float(rows[2][1]) == pytest.approx(np.log(0.25), rel=TOLERANCE)


@pytest.mark.parametrize(
    "content",
    [
        b"0.5 0.5\n1/4 1e-1\n",
        "My points\r\nZ;L\r\n0,5;0,5\r\n\r\n0,1;0,25\r\n".encode("utf-16"),
        b"t,s\n-0.26,1.04\n-1.17,5.2\n",
        b"s\tm\tt\n26/25\t13/25\t-13/50\n5.2\t0.52\t-1.17\n",
    ],
)
def test_points_from_a_file(stored, tmp_path, capsys, content):
    (tmp_path / "points").write_bytes(content)
    assert main(["lookup", stored, "--points", str(tmp_path / "points"), "--json"]) == 0
    values = [numbers(point) for point in json.loads(capsys.readouterr().out)["points"]]
    assert relative_error(np.array(values), functions([0.5, 0.25], [0.5, 0.1])).max() < TOLERANCE


@pytest.mark.parametrize("content", ["l z m\n0.5 0.5 625\n", "m,s,t\n625,5,-1\n"])
def test_a_column_of_another_fixed_value_is_not_passed_over(stored, tmp_path, capsys, content):
    (tmp_path / "points").write_text(content)
    assert main(["lookup", stored, "--points", str(tmp_path / "points")]) == 2
    assert "line 2: m = 625.0 is not the grid's fixed value" in capsys.readouterr().err


def test_a_point_off_the_grid_is_named_by_its_line(stored, tmp_path, capsys):
    (tmp_path / "points").write_text("l,z\n0.5,0.5\n\n0.5,0.13\n")
    command = ["lookup", stored, "--points", str(tmp_path / "points")]
    assert main(command) == 2
    printed = capsys.readouterr()
    assert "line 4: z = 0.13 is in the grid's gap" in printed.err and not printed.out
    assert main([*command, "--off-grid", "nan"]) == 0
    first, second = capsys.readouterr().out.split("l = 0.5, z = 0.13\n")
    assert "nan" not in first and "nan" in second


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["lookup", "--at", "l=0.5"], "give l, z or else s, t"),
        (["lookup", "--at", ""], "got nothing"),
        (["lookup", "--at", "l=0.5,zz=1"], "nearest valid name is 'z'"),
        (["lookup", "--at", "l=0.5,z=1+I"], "is not real"),
        (["lookup", "--at", "s=5,t=-1,m=625"], "not the grid's fixed value"),
        (["lookup", "--at", "l=0,z=1", "--orders", "four"], "neither an integer nor a range"),
        (["lookup", "--points", "absent.csv"], "absent.csv"),
        (["export", "-o", "out", "--integrals", "stepe"], "nearest valid name is 'steep'"),
        (["export", "-o", "out", "--tolerance", "1e-12"], "at least the grid's own, 1e-10"),
        (["export", "-o", "out", "--tolerance", "1e999"], "below 1"),
        (["export", "-o", "."], "is a folder"),
    ],
)
def test_bad_input_exits_with_2(stored, tmp_path, monkeypatch, capsys, words, message):
    monkeypatch.chdir(tmp_path)
    assert main([words[0], stored, *words[1:]]) == 2
    assert message in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


def test_an_exported_file_gives_what_its_grid_gives(stored, exported, capsys):
    printed = []
    for path in (stored, str(exported)):
        assert main(["lookup", path, "--at", "s=5,t=-1", "--integrals", "steep,real"]) == 0
        printed.append(capsys.readouterr().out)
    assert printed[0] == printed[1] and "steep" in printed[0]


def test_a_lookup_imports_nothing_heavy(stored):
    script = "import sys; from gridder.cli.main import main; main(sys.argv[1:]); print(*sys.modules)"
    command = [sys.executable, "-c", script, "lookup", stored, "--at", "l=1/2,z=0.1"]
    words = set(subprocess.run(command, capture_output=True, text=True, check=True).stdout.split())
    assert {"threshold", "numpy"} <= words
    assert not words & {"dask", "distributed", "sympy", "flint", "numba", "xarray", "gridder.solver"}


def test_a_failed_export_leaves_the_older_file(tmp_path, capsys):
    unfinished = store(tmp_path / "unfinished.zarr", skip=[(5, 0)])
    target = tmp_path / "out" / "square.grid"
    target.parent.mkdir()
    target.write_bytes(b"\x89GRIDDER, older")
    assert main(["export", unfinished, "-o", str(target)]) == 1
    assert "unfinished" in capsys.readouterr().err
    assert [path.read_bytes() for path in target.parent.iterdir()] == [b"\x89GRIDDER, older"]


def test_sdk_keeps_a_users_files(tmp_path, capsys):
    assert main(["sdk", str(tmp_path)]) == main(["sdk", str(tmp_path)]) == 0
    (tmp_path / "Makefile").write_text("mine")
    assert main(["sdk", str(tmp_path)]) == 2
    assert "a different Makefile" in capsys.readouterr().err
    assert (tmp_path / "Makefile").read_text() == "mine"
    assert main(["sdk", str(tmp_path), "--overwrite"]) == 0
    assert "libgridder.a" in (tmp_path / "Makefile").read_text()
