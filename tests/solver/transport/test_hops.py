"""The singular points of hops in doubles, against exact ones."""

import numpy as np

from gridder.algebra.exact import Exact
from gridder.solver.contour.curve import Contour
from gridder.solver.contour.singular import singular_points
from gridder.solver.transport.hop_geometry import RoughCurves
from gridder.solver.transport.hops import estimate_hops
from gridder.systems.curves import singular_curves
from gridder.systems.files.load import load_model


def test_a_hop_is_clear_only_if_no_exact_singular_point_lies_on_it():
    system, chance = load_model("hj-1l"), np.random.default_rng(0)
    starts = chance.uniform(-6, 6, (60, 3))
    ends = starts + chance.normal(size=(60, 3))
    passage = RoughCurves([system.field.factors[k] for k in singular_curves(system)], 3, range(3)).passage(
        starts, ends
    )
    for a, b, offsets, is_clear in zip(
        starts, ends, passage.offsets, passage.is_clear.all(axis=1), strict=True
    ):
        exact = singular_points(system, Contour.line(tuple(map(Exact.of, a)), tuple(map(Exact.of, b))))
        assert is_clear == (not any(p.is_real and 0 <= p.location.re <= 1 for p in exact))
        assert all(np.isclose(offsets, complex(p.location), rtol=1e-9).any() for p in exact)
    assert 10 < passage.is_clear.all(axis=1).sum() < 50


def test_a_curve_that_is_only_touched_or_nearly_met_is_not_clear():
    x, y, *_ = load_model("hj-1l").field.generators
    starts = np.array([[-0.3, 0, 0], [-0.3, 1e-14, 0], [-0.3, 1e-3, 0], [np.inf, 1, 0]])
    ends = np.array([[0.7, 0, 0], [0.7, 1e-14, 0], [0.7, 1e-3, 0], [0.7, 1, 0]])
    is_clear = RoughCurves([x**2 + y], 3, [0]).passage(starts, ends).is_clear
    assert is_clear.ravel().tolist() == [False, False, True, False]


def test_a_short_hop_takes_a_short_series():
    hops = estimate_hops(np.array([[1e3], [10], [1.1], [1 + 1e-30]], complex), 16, short_series=True)
    assert [(hop.precision.nodes, hop.segments > 1) for hop in hops[:3]] == [
        (8, False),
        (16, False),
        (24, True),
    ]
    assert hops[3] is None
