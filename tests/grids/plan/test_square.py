"""The Higgs + jet square against the reference points, and at its hardest places."""

from fractions import Fraction

import numpy as np
import pytest
from plan_support import build, card_of, evaluated, reference_values, square, worst_error
from support import reference_points

from gridder import OffGridError, load_system, open_grid
from gridder.grids.inspection.audit import audit
from gridder.grids.inspection.verify import compare
from gridder.grids.plan.card import load_card
from gridder.grids.plan.plan import GridPlan
from gridder.grids.plan.planner import make_plan


@pytest.fixture(scope="module")
def one_loop(tmp_path_factory):
    return build(tmp_path_factory.mktemp("one-loop"), load_card("hj-1l"))


def on_the_square(system, p4sq="13/25"):
    return [point for point in reference_points(system) if point.get("p4sq") == p4sq and "l" in point]


def check_references(grid, points):
    for point in points:
        assert worst_error(grid(point["l"], point["z"]), reference_values(point, grid.integrals)) < 1e-10


def test_one_loop_meets_the_quadrature(one_loop):
    points = on_the_square("hj-1l")
    assert len(points) == 7
    check_references(open_grid(one_loop[0]), points)


@pytest.mark.parametrize("l", [1e-14, 3e-7, 0.4, 1 - 1e-12])
@pytest.mark.parametrize("z", [5e-5, 0.13 - 1e-8, 0.13 + 1e-8, 1 - 1e-11])
def test_edges_and_threshold_keep_the_tolerance_at_the_very_point(one_loop, l, z):
    grid, p4sq = open_grid(one_loop[0]), Fraction(13, 25)
    point = {"p4sq": p4sq, "s12": p4sq / Fraction(z), "s13": p4sq * Fraction(l) * (1 - 1 / Fraction(z))}
    assert worst_error(grid(l, z), evaluated(load_system("hj-1l"), point, grid.integrals)) < 1e-10


def test_the_square_is_covered_but_for_the_gap(one_loop):
    grid, (l_axis, z_axis) = open_grid(one_loop[0]), one_loop[1].axes
    assert (l_axis.low, l_axis.high, l_axis.gaps, z_axis.low, z_axis.high) == (0, 1, (), 5e-5, 1)
    assert np.allclose(np.array(z_axis.gaps) - 0.13, [[-1e-8, 1e-8]], rtol=1e-6, atol=0)
    assert not grid.select(["B3", "B5", "B9"])([0, 0.5], [0.5, 1]).any()
    with pytest.raises(OffGridError):
        grid(0.5, 0.13 + 9e-9)


def test_one_loop_passes_its_own_checks(one_loop):
    assert audit(one_loop[0]).passed
    comparisons = compare(one_loop[0], 50, salt=1)
    assert max(comparison.error for comparison in comparisons) < 1e-10
    assert all(comparison.within_stated for comparison in comparisons)


def test_the_tree_is_shallow_and_fills_each_block_once(one_loop):
    plan = GridPlan.from_bytes(one_loop[1].to_bytes())
    assert plan.tasks == one_loop[1].tasks
    depths, seeds = {None: 0}, {None}
    for task in plan.tasks:
        assert task.seed in seeds
        depths[task.name] = depths[task.parent] + 1
        seeds.update(task.seeds)
    assert max(depths.values()) == 3
    blocks = sorted(block for task in plan.tasks for block in task.blocks)
    assert blocks == [(row, 0) for row in range(plan.axes[1].size)]


def test_the_plan_does_not_depend_on_the_order_of_the_pilots(tmp_path):
    def backward(function, items):
        return [function(item) for item in items[::-1]][::-1]

    card = card_of(tmp_path, square("outputs: [B9]\n", z="{range: [0.2, 1]}"))
    assert make_plan(card).to_bytes() == make_plan(card, map=backward).to_bytes()


def test_two_loops_meet_the_references_on_both_sides_of_the_threshold(tmp_path):
    text = square(system="hj-2l-a", l="{range: [0.32, 0.51]}", z="{range: [0.0999, 0.132], gap: 9e-4}")
    points = [point for point in on_the_square("hj-2l-a") if point["z"] in ("1/10", "131/1000")]
    assert len(points) == 2
    check_references(open_grid(build(tmp_path, text)[0]), points)


def test_the_bottom_like_mass_meets_the_quadrature(tmp_path):
    address, plan = build(tmp_path, square("outputs: [B1..B9]\n", p4sq=625, z="{range: [0.4, 1]}"))
    assert not plan.notes and audit(address).passed
    check_references(open_grid(address), on_the_square("hj-1l", "625")[:1])
