"""Large systems in the cache: the same numbers and the same messages as without it."""

import subprocess
import sys
import warnings

import pytest
import yaml
from system_samples import POWER

import gridder
from gridder import cache
from gridder.systems.files import build, kept, load

POINT = {"s12": 5, "p4sq": "13/25", "s13": -1}


@pytest.fixture
def afresh(tmp_path, monkeypatch):
    """Loads like a new process. The list that it has holds the names of the systems that were set up."""
    own, set_up = tmp_path / "cache", build.system_from_document

    def loaded(source):
        monkeypatch.setattr(load, "_loaded", {})
        with monkeypatch.context() as patch:
            patch.setenv("GRIDDER_CACHE", str(own))
            return gridder.load_system(source)

    loaded.built, loaded.entries = [], lambda: list(own.glob("*/systems-*"))
    monkeypatch.setattr(
        build, "system_from_document", lambda d, *more: loaded.built.append(d.file) or set_up(d, *more)
    )
    monkeypatch.setattr(kept, "KEPT_SIZES", range(10**9))
    return loaded


def written(path, **sections):
    path.write_text(yaml.safe_dump(POWER | {"name": "power"} | sections))
    return path


@pytest.mark.parametrize("name", ["hj-1l", "hj-2l-a", "hj-2l-d"])
def test_a_kept_system_gives_the_same_bits(afresh, name):
    first, second = afresh(name), afresh(name)
    assert len(afresh.built) == 1 and first._model is not second._model
    assert first.evaluate(POINT, 20) == second.evaluate(POINT, 20)


def test_an_edited_or_moved_file_is_read_again(afresh, tmp_path):
    afresh(path := written(tmp_path / "a.yaml"))
    written(path, boundary={"at": {"x": 1}, "values": ["3"]})
    assert afresh(path).evaluate({"x": 2}, orders=[0])["f"] == [3]
    path.write_text("# Messages now name other lines.\n" + path.read_text())
    afresh(path), afresh(path)
    afresh(path.rename(tmp_path / "b.yaml"))
    assert len(afresh.built) == 4


def test_a_damaged_entry_is_made_again(afresh, tmp_path):
    afresh(path := written(tmp_path / "a.yaml"))
    (entry,) = afresh.entries()
    entry.write_bytes(entry.read_bytes()[:-9])
    assert afresh(path).evaluate({"x": 2}, orders=[0])["f"] == [1] and len(afresh.built) == 2


def test_refusals_come_every_time(afresh, tmp_path):
    doubtful = written(tmp_path / "a.yaml", definitions={"d": "6 - 2 eps"})
    equations = {"x": {"f": "eps f / x"}, "y": {"f": "eps x f"}}
    boundary = {"at": {"x": 1, "y": 1}, "values": ["1"]}
    wrong = written(tmp_path / "b.yaml", variables=["x", "y"], equations=equations, boundary=boundary)
    for _ in range(2):
        with pytest.raises(gridder.InputError, match="no expression uses d"):
            afresh(doubtful)
        with warnings.catch_warnings(action="error"), pytest.raises(gridder.InputError, match="integrable"):
            afresh(wrong)
    assert not afresh.entries()


def test_a_kept_system_follows_its_parts_and_names_its_own_file(afresh, tmp_path):
    part = tmp_path / "part.yaml"
    for name, value in (("a.yaml", 3), ("a.yaml", 4), ("b.yaml", 4)):
        part.write_text(f"at: {{x: 1}}\nvalues: [{value}]")
        path = written(tmp_path / name, boundary={"file": "part.yaml"})
        assert afresh(path).evaluate({"x": 2}, orders=[0])["f"] == [value]
    for name in ("c.yaml", "d.yaml"):
        with pytest.raises(gridder.InputError, match=name):
            afresh(written(tmp_path / name, variables=[]))


def test_a_repeated_command_loads_no_library_that_it_can_do_without():
    script = "import sys; from gridder.cli.main import main; main(sys.argv[1:]); print(*sys.modules)"
    command = [sys.executable, "-c", script, "eval", "hj-2l-a", "--at", "s12=5,p4sq=13/25,s13=-1", "--json"]
    first, second = (subprocess.check_output(command, text=True).splitlines() for _ in range(2))
    assert first[0] == second[0]
    assert not {"mpmath", "numba", "sympy"} & set(second[1].split())


def test_old_entries_make_room(afresh, tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "MOST_BYTES", 2 * cache._LEAST_BYTES)
    monkeypatch.setattr(cache, "_bytes_until_listing", 0)
    for name in "abc":
        afresh(written(tmp_path / "a.yaml", name=name))
    assert len(afresh.entries()) == 2
