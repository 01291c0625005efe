"""Many hops in one call, against the closed form f = x^ε."""

import numpy as np
from flint import acb

from gridder.algebra.exact import Exact
from gridder.families.boundaries import load_model
from gridder.solver.contour.position import PackedStates, packed
from gridder.solver.contour.state import State
from gridder.solver.transport.hops import LIMBS, Hopper

POWER = {
    "variables": ["x"],
    "masters": ["f"],
    "equations": {"dlog": {"f": {"f": "Log[x]"}}},
    "boundary": {"at": {"x": 1}, "values": {"f": 1}},
}


def hopped(ends, sources, singular):
    points = [(Exact.of(x),) for x in (1.0, *ends)]
    start = packed(State.from_balls(points[0], [[acb(1), acb(0), acb(0)]], []), LIMBS)
    states, x = PackedStates.of(points, [start] * len(points)), np.array([1.0, *ends])
    offsets = ((singular - x[sources]) / (x[1:] - x[sources]))[:, None] + 0j
    Hopper(load_model(POWER), (3,), (0,)).take_all(
        states, np.array(sources), np.arange(1, len(x)), offsets, 20
    )
    return states.unknowns[1:, :, 0, 0]


def test_short_long_and_chained_hops():
    ends = [1.01, 50.0, 0.02, 0.003]
    expected = np.log(ends)[:, None] ** np.arange(3) / [1, 1, 2]
    assert np.allclose(hopped(ends, [0, 0, 0, 3], 0), expected, rtol=1e-15, atol=0)


def test_a_hop_that_fails_leaves_no_order_with_a_value():
    # The singular point is misplaced, so the first hop is rejected. The second starts from its end.
    values = hopped([1e-3, 2e-3, 1.001], [0, 1, 0], -1e9)
    assert np.isnan(values[:2]).all() and np.isfinite(values[2]).all()
