"""Grids that are built, checked, drawn and exported from Python."""

import pickle
import subprocess
import sys

import numpy as np
import pytest
from distributed import Client, LocalCluster

import gridder
from gridder.cli.main import main
from gridder.cluster.workers import Workers
from gridder.families import derived

SYSTEM = {
    "variables": ["x"],
    "masters": ["f"],
    "equations": {"x": [["eps/x"]]},
    "boundary": {"at": {"x": 1}, "values": [1]},
    "orders": [0, 1],
}
CARD = {"system": SYSTEM, "axes": {"x": {"range": (1, 3)}}, "tolerance": 1e-9}
TADPOLE = {"variables": ["x"], "loop_momenta": ["k"], "propagators": ["x - k^2"], "integrals": {"f": "F[3]"}}


def is_logarithm(grid):
    x = np.linspace(1, 3, 7)
    return np.allclose(grid(x)[:, 0, 1], np.log(x), rtol=0, atol=1e-9)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("api")


@pytest.fixture(scope="module")
def grid(folder):
    return gridder.build_grid(CARD | {"system": gridder.load_system(SYSTEM)}, folder / "log.zarr", workers=1)


def test_a_card_is_a_mapping_and_the_same_call_resumes(grid, folder, capsys):
    assert is_logarithm(grid)
    assert is_logarithm(gridder.build_grid(CARD, folder / "log.zarr", workers=1))
    assert "0 contours computed" in capsys.readouterr().err
    with pytest.raises(gridder.InputError, match="card"):
        gridder.build_grid(CARD | {"tolerance": 1e-5}, folder / "log.zarr", workers=1)


def test_verify_gives_its_findings_and_raises_at_damage(grid, tmp_path):
    assert repr(grid.verify(5, workers=1)).endswith("log.zarr passes")
    damaged = gridder.build_grid(CARD, tmp_path / "log.zarr", workers=1)
    next(path for path in (tmp_path / "log.zarr/value").glob("c*")).write_bytes(b"0")
    with pytest.raises(gridder.GridderError, match="damaged"):
        damaged.verify(0)


def test_plot_export_and_tables(grid, folder, tmp_path):
    figure = grid.plot(path=tmp_path / "log.svg")
    x, y = figure.axes[0].lines[0].get_data()
    assert np.allclose(y, np.log(x)) and figure._repr_png_().startswith(b"\x89PNG")
    assert (tmp_path / "log.svg").exists()
    part = pickle.loads(pickle.dumps(grid.select(orders=[1])))
    part.export(tmp_path / "python.grid", 1e-6)
    command = ["export", folder / "log.zarr", "--orders=1", "--tolerance=1e-6", "-o", tmp_path / "cli.grid"]
    assert main(list(map(str, command))) == 0
    assert (tmp_path / "python.grid").read_bytes() == (tmp_path / "cli.grid").read_bytes()
    table = part.to_pandas().reset_index()
    assert np.allclose(table["value"], np.log(table["x"])) and len(table) == part.to_xarray().sizes["x"]
    assert "1 to 3" in grid._repr_html_()


@pytest.fixture(scope="module")
def client():
    loopback = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": None}
    options = {"processes": False, "n_workers": 1, "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}
    with LocalCluster(**loopback, **options) as cluster, Client(cluster, set_as_default=False) as client:
        yield client


def test_the_users_client_does_the_work_and_stays_open(client, tmp_path):
    grid = gridder.build_grid(CARD, tmp_path / "log.zarr", client=client)
    built = client.cluster.scheduler.n_tasks
    grid.verify(3, client=client)
    assert is_logarithm(grid) and 0 < built < client.cluster.scheduler.n_tasks
    assert client.submit(abs, -1).result() == 1


def test_a_flow_does_not_wait_for_the_threads_of_its_own_process(client):
    result = gridder.load_family(TADPOLE).evaluate({"x": 5}, orders=[0], client=client)
    assert complex(result["f"][0]) == pytest.approx(1 / 10, rel=1e-15)


def test_a_script_needs_no_main_guard_and_its_own_processes_keep_it(tmp_path):
    (tmp_path / "script.py").write_text(f"""
import multiprocessing, gridder
print("started", __name__, flush=True)
if multiprocessing.current_process().name != "own":
    print(gridder.build_grid({CARD}, "log.zarr", workers=2)(2.0)[0, 1].real, flush=True)
    own = multiprocessing.get_context("spawn").Process(name="own")
    own.start()
    own.join()
""")
    done = subprocess.run([sys.executable, "script.py"], cwd=tmp_path, capture_output=True, text=True)
    first, value, last = done.stdout.splitlines()
    assert (first, last, done.returncode) == ("started __main__", "started __mp_main__", 0)
    assert float(value) == pytest.approx(np.log(2), abs=1e-9)


def test_the_family_of_a_card_is_derived_by_the_chosen_workers(tmp_path, monkeypatch):
    counts, derive = [], derived.derive_system

    def counting(*arguments, **options):
        with Workers().chosen() as choice:
            counts.append(choice.workers.count)
        return derive(*arguments, **options)

    monkeypatch.setattr(derived, "derive_system", counting)
    parts = {"a": gridder.load_family(TADPOLE), "b": {"system": TADPOLE, "map": {"x": "2 x"}}}
    card = {
        "systems": parts,
        "axes": {"x": {"values": [1, 2]}},
        "outputs": {"sum": "a[f] + b[f]"},
        "orders": [0],
    }
    grid = gridder.build_grid(card, tmp_path / "sum.zarr", workers=1)
    assert counts == [1] and grid(2)[0, 0] == pytest.approx(1 / 4 + 1 / 8)


@pytest.mark.parametrize(
    "options", [{"workers": 0}, {"workers": "2"}, {"client": "address"}, {"card": 3}, {"out": None}]
)
def test_bad_arguments(options, tmp_path):
    with pytest.raises(gridder.InputError, match=next(iter(options))):
        gridder.build_grid(**{"card": CARD, "out": tmp_path / "log.zarr"} | options)


def test_each_use_loads_only_what_it_needs(grid, folder, tmp_path):
    program = f"""
import sys, gridder
grid = gridder.open_grid({str(folder / "log.zarr")!r})
grid._repr_html_(), grid.export({str(tmp_path / "log.grid")!r})
assert not {{"dask", "sympy", "gridder.solver", "matplotlib"}} & set(sys.modules)
gridder.load_system({SYSTEM}).evaluate({{"x": 2}})
assert not {{"dask", "sympy", "gridder.families.flow"}} & set(sys.modules)
assert not {{"gridder.solver.series", "gridder.solver.piecewise"}} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", program], check=True)
