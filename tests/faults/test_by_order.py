"""Matrices by order in ε give no order beyond their last, unless they are declared complete."""

from pathlib import Path

import numpy as np
import pytest

import gridder
from gridder.cli.main import main

LOG = np.log(2)
SYSTEM = {"variables": ["x"], "masters": ["f"], "boundary": {"at": {"x": 1}, "values": [1]}}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """The first terms of f' = ε/(1 - ε) f/x."""
    monkeypatch.chdir(tmp_path)
    Path("M").mkdir()
    for order in range(3):
        Path(f"M/dx_{order}.m").write_text("{{1/x}}" if order else "{{0}}")
    Path("b.m").write_text("{1}")


def imported(*flags):
    assert main(["import", "diffexp", "M", "--boundary", "b.m", "--at", "x=1", *flags, "-o", "s.yaml"]) == 0
    return gridder.load_system("s.yaml")


def assert_ends_at(system, last, name=None):
    assert max(system.evaluate({"x": 2}, orders=[last], integrals=name).orders) == last
    with pytest.raises(gridder.InputError, match=rf"only through eps\^{last};.*complete"):
        system.evaluate({"x": 2}, orders=[last + 1], integrals=name)


def test_an_import_ends_with_its_last_file():
    result = imported().evaluate({"x": 2})
    assert [*map(complex, result["f1"])] == pytest.approx([1, LOG, LOG + LOG**2 / 2], abs=1e-15)
    assert_ends_at(imported(), 2)


def test_complete_matrices_give_any_order_under_the_same_hash():
    truncated, complete = imported(), imported("--complete")
    assert complex(complete.evaluate({"x": 2}, orders=[3])["f1"][0]) == pytest.approx(LOG**2 + LOG**3 / 6)
    assert complete._model.digest == truncated._model.digest


def test_a_pole_of_the_boundary_costs_an_order():
    Path("b.m").write_text("{1/eps}")
    assert_ends_at(imported(), 1)


def test_a_system_that_points_at_such_files_ends_too():
    equations = {"x": {f"eps^{k}": {"file": f"M/dx_{k}.m"} for k in range(3)}}
    assert_ends_at(gridder.load_system(SYSTEM | {"equations": equations}), 2)
    assert max(gridder.load_system(SYSTEM | {"equations": equations, "complete": True}).orders) == 4


def test_keys_that_are_written_by_hand_are_complete():
    written = SYSTEM | {"equations": {"x": {"eps^1": [["1/x"]]}}}
    assert max(gridder.load_system(written).orders) == 4
    assert_ends_at(gridder.load_system(written | {"complete": False}), 1)


def test_poles_of_the_matrices_and_of_outputs_cost_orders():
    system = {
        "variables": ["x"],
        "masters": ["f", "g"],
        "complete": False,
        "equations": {"x": {"eps^-1": {"g": {"f": "1/x"}}, "eps^3": {"f": {"f": "1/x"}}}},
        "boundary": {"at": {"x": 1}, "values": [1, 0]},
        "outputs": {"h": "f/eps^2"},
    }
    # The unknown ε⁴ of the entry from g to f meets the pole of g.
    for name, last in ("f", 2), ("g", 1), ("h", 0):
        assert_ends_at(gridder.load_system(system), last, [name])


def test_a_master_that_is_left_open_costs_an_order():
    system = {
        "variables": ["x"],
        "masters": 2,
        "complete": False,
        "equations": {"x": {"eps^1": [[0, "1/x"], [0, "1/x"]], "eps^2": {}}},
        "boundary": {"at": {"x": 0}, "toward": {"x": 1}, "values": ["2 + 3 x^eps", "?"]},
    }
    assert_ends_at(gridder.load_system(system), 1)
