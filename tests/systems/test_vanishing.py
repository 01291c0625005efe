"""Orders that vanish identically are told from those that vanish only at the boundary."""

import shutil
from dataclasses import replace
from fractions import Fraction

import pytest
from flint import ctx
from plan_support import card_of
from support import ROOT

from gridder.families.boundaries import load_model
from gridder.grids.plan.problem import read_recipe, write_recipe
from gridder.systems.selection import select
from gridder.systems.vanishing import first_orders

# With L = log x: a = 1, b = εL, c = 1 + εL + ..., and d = ε∫(c - a - b) dlog y + ..., which starts at ε³ if
# the boundary of c has nothing of order ε.
SYSTEM = {
    "variables": ["x"],
    "masters": ["a", "b", "c", "d"],
    "equations": {
        "dlog": {
            "b": {"a": "Log[x]"},
            "c": {"c": "Log[x]"},
            "d": {"a": "-Log[x + 1]", "b": "-Log[x + 1]", "c": "Log[x + 1]"},
        }
    },
}


@pytest.mark.parametrize(("c", "first"), [("1", 3), ("1 + eps", 2), ("2", 1), ("1 + eps/10^30", 2)])
def test_terms_that_cancel_leave_a_zero_and_others_do_not(c, first):
    system = load_model(SYSTEM | {"boundary": {"at": {"x": 1}, "values": {"a": 1, "b": 0, "c": c, "d": 0}}})
    with ctx.workprec(200):
        values = [master.coefficients(5) for master in system.boundary.masters]
        assert first_orders(system, values, 20) == [0, 1, 0, first]


def test_only_a_sparse_grid_drops_orders(tmp_path):
    # Scattered points keep all, since a stored set has anchors with all of them.
    shutil.copy(ROOT / "tests/data/processes/z-higgs/box.yaml", tmp_path)
    axes = "{s: {range: [1, 2]}, t: {range: [-2, -1]}, mZ2: {range: [0.1, 0.2]}, mH2: {range: [0.3, 0.4]}}"
    card = card_of(tmp_path, f"system: box.yaml\nfixed: {{mt2: 1}}\naxes: {axes}\norders: [0]\n")
    whole = select(card.system, None, [0]).counts
    assert sum(card.problem.selection.counts) < sum(whole)
    recipe = write_recipe(card.system, replace(card.map, box=()), {"box": None}, [0], Fraction(1, 10**6))
    assert read_recipe(card.system, recipe).selection.counts == whole
