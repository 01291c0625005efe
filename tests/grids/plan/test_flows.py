"""A grid evaluates its propagators once for each region, at digits that it has worked out beforehand."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from plan_support import build, card_of, worst_error
from scipy.integrate import dblquad

from gridder import InputError, load_family, open_grid
from gridder.cluster.workers import Workers
from gridder.families.flow.expansion import Expander
from gridder.grids.inspection.direct import KIND
from gridder.grids.inspection.verify import compare
from gridder.grids.plan.card import draft_card, grid_card, open_card
from gridder.grids.run.runner import RunRequest, run_card
from gridder.grids.run.schedule import Shard
from gridder.storage.location import locate

BOX = """\
variables: [s, t, mt2]
loop_momenta: [k]
external_momenta: [p1, p2, p3]
kinematics: {p1^2: 0, p2^2: 0, p3^2: mt2, (p1+p2)^2: s, (p1+p3)^2: t, (p1+p2+p3)^2: mt2}
propagators: [k^2 - mt2, (k+p1)^2 - mt2, (k+p1+p2)^2 - mt2, (k-p3)^2]
integrals: {tensor: "F[1,1,1,1] + F[1,-2,1,1]/mt2^3 + mt2 F[2,1,1,1]"}
orders: 0..0
"""
TOP_PAIRS = """\
system: family.yaml
fixed: {mt: 173.05, mt2: mt^2}
axes: {c: {range: [-1, 1]}, b: {range: [0, 0.9]}}
map: {s: 4*mt2/(1 - b^2), t: mt2 - s*(1 - b*c)/2}
tolerance: 1e-6
"""
TRIANGLE = """\
variables: [s, t]
loop_momenta: [k]
external_momenta: [p, q]
kinematics: {p^2: s, q^2: t, (p+q)^2: 1/2 - s - t}
propagators: [MASS - k^2, MASS - (k+p)^2, MASS - (k+p+q)^2]
integrals: {C: "F[1,1,1]"}
orders: 0..0
"""


@pytest.fixture
def flows(tmp_path, monkeypatch):
    """The digits of each evaluation of the propagators, from an empty cache."""
    calls, expand = [], Expander.expand

    def counted(self, orders, digits):
        calls.append(digits)
        return expand(self, orders, digits)

    monkeypatch.setenv("GRIDDER_FLOWS", str(tmp_path / "flows"))
    monkeypatch.setattr(Expander, "expand", counted)
    return calls


def direct(folder, **point):
    result = load_family(folder / "family.yaml").evaluate(point, 12)
    return np.array([[complex(c) for c in orders] for orders in result.integrals.values()])


def test_edges_and_gev_cost_no_further_flow(tmp_path, flows):
    (tmp_path / "family.yaml").write_text(BOX)
    address, _ = build(tmp_path, TOP_PAIRS)
    assert len(flows) == 1
    grid, compared = open_grid(address), compare(address, 15, 0)
    assert max(each.error for each in compared) < 1e-6
    assert len(flows) == 1 + sum(each.kind == KIND for each in compared)
    mt2 = Fraction("173.05") ** 2
    for c, b in [("0.999", "1e-7"), ("-0.9999", "0.001"), ("0.3", "0.9")]:
        s = 4 * mt2 / (1 - Fraction(b) ** 2)
        expected = direct(tmp_path, s=s, t=mt2 - s * (1 - Fraction(b) * Fraction(c)) / 2, mt2=mt2)
        assert worst_error(grid(float(c), float(b)), expected) < 1e-6


def test_a_missing_i0_direction_costs_no_further_flow(tmp_path, flows):
    """The line crosses the thresholds s = 4 and u = 4, which want opposite sides, and spurious curves."""
    (tmp_path / "family.yaml").write_text(TRIANGLE.replace("MASS", "1"))
    card = card_of(
        tmp_path, "system: family.yaml\naxes: {s: {range: [-9, 9]}, t: {values: [1/3]}}\ntolerance: 1e-7\n"
    )
    grid = open_grid(build(tmp_path, card)[0])
    assert card.system.i0_direction is None and len(flows) == 1
    for s in (-8, 7):
        assert worst_error(grid(s, 1 / 3), direct(tmp_path, s=s, t="1/3")) < 1e-7
    s, t, u = 3, 1 / 3, 1 / 2 - 3 - 1 / 3
    expected, _ = dblquad(
        lambda y, x: 1 / (1 - (s * x + u * y) * (1 - x - y) - t * x * y), 0, 1, 0, lambda x: 1 - x
    )
    assert grid(s, t)[0, 0] == pytest.approx(expected, rel=1e-7)


def test_each_region_without_a_proof_costs_one_flow(tmp_path, flows):
    """Without masses no point is Euclidean. The line passes from u > 0 over a strip to s > 0."""
    (tmp_path / "family.yaml").write_text(TRIANGLE.replace("MASS", "0"))
    text = (
        "system: family.yaml\naxes: {s: {values: [-7, -3, 5, 9]}, t: {values: [-1, -2]}}\ntolerance: 1e-9\n"
    )
    grid = open_grid(build(tmp_path, text)[0])
    assert len(flows) <= 3
    for s in (-7, 9):
        assert worst_error(grid(s, -1), direct(tmp_path, s=s, t=-1)) < 1e-9


def test_a_grid_resumes_with_the_boundary_that_it_has(tmp_path, flows):
    """Earlier releases stored the boundary of `gridder derive`, at a point outside the grid."""
    (tmp_path / "family.yaml").write_text(TRIANGLE.replace("MASS", "1"))
    text = "system: family.yaml\naxes: {s: {values: [5, 9]}, t: {values: [1/3]}}\noutputs: {D: s C}\n"
    (tmp_path / "card.yaml").write_text(text)
    earlier = draft_card(open_card(tmp_path / "card.yaml"))
    assert not earlier.system.family.is_planned
    request = RunRequest(locate(tmp_path / "grid.zarr"), "again")
    with Workers(1).chosen():
        run_card(earlier, replace(request, shard=Shard(1, 2)))
        before = len(flows)
        run_card(grid_card(open_card(tmp_path / "card.yaml"), request.location), request)
        assert len(flows) == before
        assert (
            worst_error(open_grid(request.location.address)(9, 1 / 3), 9 * direct(tmp_path, s=9, t="1/3"))
            < 1e-10
        )
        (tmp_path / "family.yaml").write_text(TRIANGLE.replace("MASS", "2"))
        with pytest.raises(InputError, match="holds a grid of another system"):
            run_card(grid_card(open_card(tmp_path / "card.yaml"), request.location), request)


def test_a_square_with_poles_takes_no_further_flow(tmp_path, flows):
    (tmp_path / "family.yaml").write_text(BOX.replace("orders: 0..0", "orders: -1..1"))
    card = TOP_PAIRS.replace("[0, 0.9]", "[0.8, 0.98]").replace("1e-6", "1e-4")
    address, _ = build(tmp_path, card + "outputs: {square: 'Abs[tensor]^2'}\norders: [0]\n")
    assert len(flows) == 1
    s = 4 * Fraction("173.05") ** 2 / (1 - Fraction(9, 10) ** 2)
    mt2 = Fraction("173.05") ** 2
    ((pole, finite, next_order),) = direct(tmp_path, s=s, t=mt2 - s / 2, mt2=mt2)
    expected = abs(finite) ** 2 + 2 * (pole * next_order.conjugate()).real
    assert abs(open_grid(address)(0, 0.9).item() / expected - 1) < 1e-4
