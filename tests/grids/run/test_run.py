import json
import os
import shutil
import subprocess
import sys
import threading
from fractions import Fraction
from pathlib import Path

import numpy as np
import psutil
import pytest
import xarray
from run_support import (
    BRANCHES,
    CARD,
    CONTOURS,
    bits,
    blocks_done,
    files,
    gridder,
    wait_for,
    write_card,
)
from support import coefficients, reference_points

from gridder.algebra import flint_state
from gridder.errors import PrecisionError
from gridder.grids.plan import compute
from gridder.grids.store.reader import StoredGrid
from gridder.grids.store.scan import scan, task_notes


def info(grid, capsys):
    capsys.readouterr()
    assert gridder("info", grid, "--json") == 0
    return json.loads(capsys.readouterr().out)


def test_the_stored_values_are_those_of_quadrature(run, tmp_path):
    physical = [
        point
        for point in reference_points("hj-1l")
        if 0 < -Fraction(point["s13"]) < Fraction(point["s12"]) - Fraction(point["p4sq"])
    ]
    point = next(point for point in physical if Fraction(point["s12"]) > 4)
    text = f"system: hj-1l\nfixed: {{p4sq: {point['p4sq']}}}\naxes:\n"
    text += f"  s13: {{values: [{point['s13']}]}}\n  s12: {{values: [3, {point['s12']}]}}\n"
    assert run(tmp_path / "g", card=write_card(tmp_path, text)) == 0
    node = xarray.open_zarr(tmp_path / "g").isel(s13=0, s12=1).load()
    for name, pairs in point["integrals"].items():
        expected = np.array(coefficients(pairs), dtype=complex)
        error = float(node.error.sel(integral=name))
        assert (
            np.abs(node.value.sel(integral=name) - expected).max() <= error <= 1e-10 * np.abs(expected).max()
        )


def test_two_workers_give_the_same_bits_and_open_no_port(card, right_bits, start, hold, tmp_path):
    process = start("run", card, "--workers", 2, cwd=tmp_path)
    wait_for(lambda: blocks_done(tmp_path / "grids/tiny.zarr"))
    family = [psutil.Process(process.pid), *psutil.Process(process.pid).children(recursive=True)]
    hosts = {connection.laddr.ip for member in family for connection in member.net_connections()}
    hold.unlink()
    log = process.communicate()[1]
    assert (process.returncode, hosts) == (0, set())
    assert bits(tmp_path / "grids/tiny.zarr") == right_bits
    assert f"{CONTOURS}/{CONTOURS} contours (100%)" in log
    assert all(line[:4].isdigit() and line.isprintable() for line in log.splitlines())


def test_a_terminal_gets_a_bar_with_the_time_left(run, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    assert run(tmp_path / "g") == 0
    assert f"| {CONTOURS}/{CONTOURS} contours, 00:00 left" in capsys.readouterr().err


def test_an_awkward_working_folder_and_a_long_tmpdir(card, right_bits, tmp_path):
    (tmp_path / "distributed.py").write_text("open('imported', 'w')")
    (tmp_path / ("long" * 30)).mkdir()
    program = Path(sys.executable).with_name("gridder")
    subprocess.check_call([program, "run", card, "--out", "a", "--workers", "2"], cwd=tmp_path)
    environment = os.environ | {"TMPDIR": str(tmp_path / ("long" * 30))}
    subprocess.check_call([program, "run", card, "--out", tmp_path / "b", "--workers", "2"], env=environment)
    assert bits(tmp_path / "a") == bits(tmp_path / "b") == right_bits
    assert not (tmp_path / "imported").exists()


@pytest.mark.parametrize("name", ["scan#2", "scan?3", "scan;4", "a::b", "a%20b"])
def test_workers_take_a_path_letter_for_letter(name, card, right_bits, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert gridder("run", card, "--out", name, "--workers", 2) == 0
    assert (os.listdir(), bits(name)) == ([name], right_bits)


def test_a_finished_grid_is_left_as_it_is(run, undisturbed, computed, tmp_path, capsys):
    grid = shutil.copytree(undisturbed, tmp_path / "g")
    before = {key: path.stat().st_mtime_ns for key, path in files(grid).items()}
    respelt = "# a comment\n" + CARD.replace("13/25", "0.52") + "cluster: {system: slurm}\n"
    assert run(grid, card=write_card(tmp_path, respelt)) == 0
    assert computed == []
    assert {key: path.stat().st_mtime_ns for key, path in files(grid).items()} == before
    facts = info(grid, capsys)
    assert (facts["state"], facts["blocks"]) == ("complete", {"done": BRANCHES, "total": BRANCHES})
    assert (facts["card"], facts["nodes"], facts["integrals"]) == (CARD, {"z": 30, "l": 3}, ["B2", "B9"])
    assert len(task_notes(StoredGrid(grid))) == CONTOURS
    assert gridder("info", grid) == 0
    assert "complete, 30 of 30 blocks" in capsys.readouterr().out


def test_another_card_needs_overwrite_which_spares_the_users_files(
    run, undisturbed, right_bits, tmp_path, capsys
):
    grid = shutil.copytree(undisturbed, tmp_path / "g")
    other = write_card(tmp_path, CARD.replace("1e-10", "1e-9").replace("[B2, B9]", "[B2]"))
    assert run(grid, card=other) == 2
    assert "another card" in capsys.readouterr().err
    (grid / "zarr.json").rename(tmp_path / "header")
    assert run(grid, card=other) == 2
    (tmp_path / "header").rename(grid / "zarr.json")
    assert bits(grid) == right_bits
    (grid / "notes.txt").write_text("mine")
    assert run(grid, "--overwrite", card=other) == 0
    assert StoredGrid(grid).integrals == ("B2",)
    assert scan(StoredGrid(grid)).complete
    assert (grid / "notes.txt").read_text() == "mine"


def test_a_plan_that_fails_loses_nothing_and_leaves_nothing(
    run, undisturbed, right_bits, tmp_path, monkeypatch
):
    def fail(*_, **__):
        raise PrecisionError("no plan")

    monkeypatch.setattr("gridder.grids.plan.planner.make_plan", fail)
    grid = shutil.copytree(undisturbed, tmp_path / "g")
    assert (run(grid, "--overwrite"), run(tmp_path / "new")) == (1, 1)
    assert (bits(grid), os.listdir(tmp_path)) == (right_bits, ["g"])


@pytest.mark.parametrize("kept", ["out", "out/thesis.tex", "out/bookkeeping/2024.csv", "out/zarr.json"])
@pytest.mark.parametrize("flags", [[], ["--overwrite"]])
def test_what_is_not_a_grid_is_never_touched(run, kept, flags, tmp_path, capsys):
    (tmp_path / kept).parent.mkdir(parents=True, exist_ok=True)
    (tmp_path / kept).write_text('{"attributes": {}}')
    before = set(tmp_path.rglob("*"))
    assert run(tmp_path / "out", *flags) == 2
    assert "is not a grid" in capsys.readouterr().err
    assert (set(tmp_path.rglob("*")), (tmp_path / kept).read_text()) == (before, '{"attributes": {}}')


@pytest.mark.parametrize(
    "words", [["--workers", "0"], ["--shard", "3/2"], ["--shard", "1"], ["--scheduler", "x"], ["--preview"]]
)
def test_bad_flags_are_refused_before_any_work(card, words, tmp_path):
    assert gridder("run", card, "--out", tmp_path / "g", *words) == 2
    assert os.listdir(tmp_path) == []


def test_a_live_run_shows_in_info_and_blocks_a_second(run, right_bits, tmp_path, monkeypatch, capsys):
    grid, go_on, original, statuses = tmp_path / "g", threading.Event(), compute.compute_task, []

    def stall(*arguments):
        if blocks_done(grid) >= 10:
            # The second run stands for another process, which would not have to wait for its turn.
            flint_state._LOCK.release()
            go_on.wait(60)
            flint_state._LOCK.acquire()
        return original(*arguments)

    monkeypatch.setattr(compute, "compute_task", stall)
    first = threading.Thread(target=lambda: statuses.append(run(grid)))
    first.start()
    try:
        wait_for(lambda: blocks_done(grid) == 10)
        facts = info(grid, capsys)
        assert (facts["state"], facts["blocks"]["done"], facts["runs"][0]["pid"]) == (
            "running",
            10,
            os.getpid(),
        )
        assert facts["seconds_left"] > 0
        assert [run(grid), run(grid, "--overwrite"), run(grid, "--shard", "1/2")] == [1, 1, 1]
        assert capsys.readouterr().err.count("is in use") == 3
    finally:
        go_on.set()
        first.join()
    assert (statuses, bits(grid)) == ([0], right_bits)


def test_shards_are_disjoint_and_a_plain_run_finishes_them(run, computed, right_bits, tmp_path, capsys):
    grid = tmp_path / "g"
    assert (run(grid, "--shard", "0/3"), run(grid, "--shard", "2/3")) == (0, 0)
    assert "fill any gaps and check the grid with: gridder run" in capsys.readouterr().err
    assert (info(grid, capsys)["state"], blocks_done(grid)) == ("unfinished", 20)
    assert run(grid, "--shard", "3/3") == 0
    assert blocks_done(grid) == 20
    assert run(grid) == 0
    assert len(computed) == len(set(computed)) == CONTOURS
    assert bits(grid) == right_bits


@pytest.mark.parametrize("url", ["file://{}/g", "dir::file://{}/g", "memory://{}/g"])
def test_a_grid_at_a_url(card, url, undisturbed, tmp_path, capsys):
    url = url.format(tmp_path)
    assert gridder("run", card, "--out", url, "--workers", 1) == 0
    assert StoredGrid(url).read_values().tobytes() == StoredGrid(undisturbed).read_values().tobytes()
    assert info(url, capsys)["state"] == "complete"
    assert gridder("lookup", url, "--at", "l=1/2,z=4/101") == 0
