"""First states in the cache: the same bits as without it, and never those of another system."""

from dataclasses import replace
from types import SimpleNamespace

import mpmath
import pytest

import gridder
from gridder.api import System
from gridder.solver.transport import kept_states
from gridder.solver.transport.path_solver import PathSolver


def power(value):
    """f = value·x^ε/(1 + x), from its behaviour at 0."""
    conditions = [{"of": "f", "power": "eps", "value": value}]
    return gridder.load_system(
        {
            "variables": ["x"],
            "masters": ["f"],
            "equations": {"x": {"f": "eps f / x - f / (1 + x)"}},
            "boundary": {"at": {"x": 0}, "toward": {"x": 1}, "conditions": conditions},
            "orders": [0, 1],
        }
    )


@pytest.fixture
def afresh(monkeypatch):
    """Evaluates like a new process. Its list has an entry for each way from a boundary."""
    way = PathSolver._from_boundary

    def evaluate(system, digits):
        PathSolver.first_state.cache_clear()
        return system.evaluate({"x": 3}, digits)

    evaluate.ways = []
    monkeypatch.setattr(kept_states, "_LEAST_SECONDS", -1)
    entries = {}
    monkeypatch.setattr(kept_states, "_STATES", SimpleNamespace(read=entries.get, write=entries.__setitem__))
    monkeypatch.setattr(PathSolver, "_from_boundary", lambda paths: evaluate.ways.append(paths) or way(paths))
    return evaluate


@pytest.mark.parametrize("digits", [20, 160])
def test_a_kept_state_gives_the_same_bits(afresh, digits):
    first, second = afresh(power(2), digits), afresh(power(2), digits)
    assert first == second and len(afresh.ways) == 1
    with mpmath.workdps(200):
        assert abs(second["f"][1] - mpmath.log(3) / 2) <= second.error["f"] < mpmath.mpf(10) ** -digits


def test_other_digits_boundaries_and_changed_copies_get_their_own(afresh):
    two, four = power(2), power(4)
    changed = System(replace(two._model, boundary=four._model.boundary))
    cases = [(two, 20, 0.5), (two, 40, 0.5), (four, 20, 1), (changed, 20, 1), (two, 20, 0.5)]
    for system, digits, right in cases:
        assert abs(afresh(system, digits)["f"][0] - right) < 10.0**-digits
    assert len(afresh.ways) == 4
