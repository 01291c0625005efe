"""Scattered points as a run: commands, cards, shards, repair and further batches."""

import json
import shutil

import numpy as np
import pytest
import xarray
from point_support import power_document, system_of
from run_support import bits, finished, gridder, threads_client, write_card
from store_samples import flip_bit
from support import ROOT

from gridder import InputError, load_system
from gridder.grids.store.reader import StoredPoints
from gridder.grids.store.writer import write_block

POINTS = np.random.default_rng(0).uniform([-3, 0], [3, 4], (90, 2)).round(6)
CARD = "version: 2\nsystem: powers.json\npoints: events.csv\n"


@pytest.fixture
def system(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_table("events.csv", POINTS[:40])
    return system_of(tmp_path, power_document())


def write_table(name, points, titles="x,y"):
    rows = (f"{k},{a},{b},jet {k}" for k, (a, b) in enumerate(points))
    with open(name, "w") as file:
        print(f"event,{titles},value", *rows, sep="\n", file=file)


def evaluate(*words, points="events.csv"):
    return gridder("eval", "powers.json", "--points", points, *words)


def assert_right(dataset, points):
    np.testing.assert_allclose(
        dataset.value.sel(integral="F", order=1), -np.log(1 - points[:, 0] + 0j).conj(), atol=1e-10
    )


def test_json_is_that_of_lookup_and_names_what_diverges(system, capsys):
    write_table("events.csv", [("1/2", 1), (1, 1)])
    assert evaluate("--json", "--integrals", "F", "--orders", "0..1") == 0
    printed = json.loads(capsys.readouterr().out)
    regular, divergent = printed["points"]
    assert printed["orders"] == regular["orders"] == [0, 1] and regular["at"] == {"x": "1/2", "y": "1"}
    assert regular["integrals"] == {"F": [["1.0", "0"], [repr(float(np.log(2))), "0"]]}
    assert float(regular["error"]["F"]) < 1e-15 and regular["columns"] == {"event": 0, "value": "jet 0"}
    assert list(divergent["divergent"]) == ["F"] and not divergent["integrals"]
    assert evaluate() == 0
    assert "x = 1, y = 1\nF diverges" in capsys.readouterr().out


def test_a_malformed_row_is_refused_before_any_work(system, tmp_path, capsys):
    write_table("events.csv", [(1, 2), (3, "4.5.6")])
    assert evaluate("--out", "d") == 2
    assert "events.csv, line 3, column y" in capsys.readouterr().err and not (tmp_path / "d").exists()


def test_info_verify_and_repair(system, tmp_path, capsys):
    assert evaluate("--out", "d") == 0
    dataset, good = xarray.open_zarr("d"), bits("d")
    assert_right(dataset, POINTS[:40])
    assert dataset.event.values.tolist() == [*range(40)] and dataset.input_value.values[3] == "jet 3"
    assert gridder("verify", "d", "--points", 5, "--workers", 1) == gridder("info", "d") == 0
    assert gridder("lookup", "d", "--at", "x=0,y=0") == 2
    assert "holds scattered points" in capsys.readouterr().err

    for key in ("reason/c.1", "event/c.0", "bookkeeping/plan"):
        flip_bit(tmp_path / "d" / key)
    flip_bit(next((tmp_path / "d/bookkeeping/seeds").iterdir()))
    assert gridder("verify", "d") == 1 and gridder("info", "d", "--json") == 0
    assert len(json.loads(capsys.readouterr().out)["damage"]) == 4
    assert evaluate("--out", "d") == 0 and bits("d") == good

    stored, region = StoredPoints("d"), [slice(16)]
    wrong = stored.read_values(region) * (1 + 1e-14), stored.read_errors(region), stored.read_reasons(region)
    write_block(stored, (0,), *wrong)
    assert gridder("verify", "d", "--points", 6, "--workers", 1) == 1


def test_workers_and_shards_change_no_bit(system, tmp_path):
    card = write_card(tmp_path, CARD + "tolerance: 1e-12\n")
    with threads_client() as client:
        address = client.scheduler.address
        assert gridder("run", card, "--out", "whole", "--scheduler", address) == 0
        assert gridder("run", card, "--out", "parts", "--scheduler", address, "--shard", "2/2") == 0
        assert xarray.open_zarr("parts").reason.values[0] == "not computed yet"
        assert gridder("run", card, "--out", "parts", "--scheduler", address) == 0
        on_client = system.evaluate_many("events.csv", 12, client=client)
    assert bits("whole") == bits("parts")
    alone = system.evaluate_many("events.csv", 12)
    assert alone.identical(on_client) and alone.equals(xarray.open_zarr("whole"))


@pytest.mark.slow
def test_processes_change_no_bit_of_a_large_system():
    from point_support import higgs_jet_events

    system, points = load_system("hj-2l-a"), higgs_jet_events(300)
    system.evaluate({"s12": 5, "p4sq": 1, "s13": -1}, integrals=["J70"])
    assert system.evaluate_many(points, 12).identical(system.evaluate_many(points, 12, workers=2))


def test_a_further_batch_seeds_from_the_first(system, tmp_path, monkeypatch):
    first = system.evaluate_many("events.csv", out="d").load()
    done, more = finished("d"), {"x": POINTS[40:, 0], "y": POINTS[40:, 1], "weight": 0.5}
    with pytest.raises(InputError, match=r"holds other points.*--append"):
        system.evaluate_many(more, out="d")
    monkeypatch.setattr("gridder.grids.points.anchors._afresh", None)
    for _ in range(2):
        both = system.evaluate_many(more, out="d", append=True)
        assert_right(both, POINTS)
    np.testing.assert_array_equal(both.value[:40], first.value)
    assert np.isnan(both.weight[:40]).all() and both.input_value.values[40] == ""
    assert {key for key, stamp in done.items() if finished("d")[key] != stamp} == {
        "bookkeeping/receipts/2",
        "value/c.2.0.0",
        "error/c.2.0",
    }

    flip_bit(tmp_path / "d/bookkeeping/plan")
    with pytest.raises(InputError, match="lost its plan"):
        system.evaluate_many("events.csv", out="d")


def test_a_file_that_has_grown_needs_no_flag(system, capsys):
    assert evaluate("--out", "d") == 0
    write_table("events.csv", POINTS[:50])
    assert evaluate("--out", "d") == gridder("info", "d", "--json") == 0
    assert json.loads(capsys.readouterr().out)["batches"] == [40, 50]
    assert_right(xarray.open_zarr("d"), POINTS[:50])
    assert evaluate("--out", "d", "--digits", 9) == 2


@pytest.fixture
def run(tmp_path):
    """Runs a card in this process."""
    return lambda text: gridder(
        "run", write_card(tmp_path, text), "--out", "d", "--overwrite", "--workers", 1
    )


def test_the_map_and_fixed_apply_to_the_points(system, run, tmp_path, capsys):
    np.save("z.npy", [[2, 0], [-4, 1], [0, 1], [0.5, 1]])
    card = "system: powers.json\nfixed: {m: 3, y: 2}\nmap: {x: m / z + 1e1 w}\n"
    assert run(card + "points: z.npy") == 2
    assert "columns: [w, z]" in capsys.readouterr().err
    assert run(card + "points: {file: [z.npy], columns: [z, w]}") == gridder("plan", "tiny.yaml") == 0
    dataset = xarray.open_zarr("d")
    assert dataset.reason.values[2] == "refused: the map makes x infinite"
    assert_right(dataset.isel(point=[0, 1, 3]), np.array([[1.5], [9.25], [16]]))

    write_table("events.csv", [(0.5, 2), (0.5, 2.5)])
    assert run(CARD + "fixed: {y: 2}") == 2
    assert "line 3, column y: it is 2.5, but the card makes y 2" in capsys.readouterr().err
    assert run(CARD + "axes: {x: {range: [0, 1]}}") == run(CARD + "refine: 2") == 2


def test_a_sum_of_systems_at_points(system, run):
    points = np.array([*POINTS[:20], (1, 1)])
    write_table("events.csv", points)
    card = """
        systems: {a: powers.json, b: {system: powers.json, map: {x: y, y: x^2}}}
        points: {file: events.csv, columns: [x, y]}
        outputs: {F: "a[F] + x b[F]"}
    """
    assert run(card.replace("\n        ", "\n")) == 0
    dataset, (x, y) = xarray.open_zarr("d"), points[:-1].T
    expected = -(np.log(1 - x + 0j) + x * np.log(1 - y + 0j)).conj()
    np.testing.assert_allclose(dataset.value[:-1, 0, 1], expected, rtol=1e-10)
    assert dataset.reason.values[-1]


def test_a_stored_sample_of_format_2_opens_and_resumes(system, tmp_path):
    sample = ROOT / "tests/data/formats/points-2.zarr"
    assert_right(xarray.open_zarr(sample), POINTS[:20])
    shutil.copytree(sample, "d")
    (tmp_path / "d/bookkeeping/receipts/1").unlink()
    (tmp_path / "powers.json").write_text(StoredPoints("d").system_source())
    write_table("events.csv", POINTS[:30])
    assert evaluate("--out", "d") == 0
    assert_right(xarray.open_zarr("d"), POINTS[:30])


@pytest.mark.parametrize(
    ("keys", "table", "expected"),
    [
        ("fixed: {y: 2}", "x,y\n0,1/2", "it is 0.5, but the card makes y 2"),
        ("fixed: {y: 2}", "x,Y\n0,2+3I", "it is 2+3*I, but the card makes y 2"),
        ("fixed: {y: 2 - I}", "x,y\n0,2", "it is 2, but the card makes y 2-1*I"),
        ("fixed: {y: 2}\ndefinitions: {mu: 1}\noutputs: {G: mu F}", "x,mu\n0,5", "the card makes mu 1"),
    ],
)
def test_a_column_that_is_not_read_must_agree_with_the_card(system, tmp_path, capsys, keys, table, expected):
    (tmp_path / "events.csv").write_text(table)
    (tmp_path / "card.yaml").write_text(CARD + keys)
    assert gridder("plan", "card.yaml") == 2
    assert expected in capsys.readouterr().err


def test_regularised_limits_at_points(tmp_path, monkeypatch, capsys):
    """g = 2 + 3 x^ε."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "s.yaml").write_text(
        "variables: [x]\nmasters: [g, h]\nequations: {x: {g: eps h/x, h: eps h/x}}\n"
        "boundary: {at: {x: 1}, values: {g: 5, h: 3}}"
    )
    (tmp_path / "p.csv").write_text("x\n0\n2")
    words = "eval", "s.yaml", "--points", "p.csv", "--orders", "0..1", "--out", "d"
    assert gridder(*words, "--regularised") == gridder("verify", "d", "--workers", "1") == 0
    expected = [[2, 0], [5, 3 * np.log(2)]]
    np.testing.assert_allclose(xarray.open_zarr("d").value.sel(integral="g"), expected, atol=1e-14)
    assert gridder(*words) == 2
    plain, regularised = (load_system("s.yaml").evaluate_many([0], regularised=r) for r in (False, True))
    assert "g diverges" in plain.reason.item() and regularised.value[0, 0, 0] == 2


def test_a_card_with_points_of_version_2_still_runs(tmp_path):
    card = ROOT / "tests/data/formats/card-2-points.yaml"
    assert gridder("run", card, "--out", tmp_path / "d", "--workers", "1") == 0
    dataset = xarray.open_zarr(tmp_path / "d")
    assert dataset.weight.values.tolist() == [0.25, 0.75]
    # The bubble at s = 5 and at s = -1, where it is 2 - √5 log((3 + √5)/2).
    expected = [1.569591059035996 + 1.404962946208145j, 2 - 5**0.5 * np.log((3 + 5**0.5) / 2)]
    np.testing.assert_allclose(dataset.value.sel(integral="B", order=0), expected, atol=1e-12)
