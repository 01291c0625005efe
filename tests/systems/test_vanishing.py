"""Orders that vanish identically are told from those that vanish only at the boundary."""

import pytest
from flint import ctx

from gridder.families.boundaries import load_model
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
