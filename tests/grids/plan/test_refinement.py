"""The estimate of a sparse patch holds for functions whose hard part is weak, and lies between its nodes."""

import numpy as np
import pytest

from gridder.grids.plan.refinement import refined_patch
from gridder.grids.store.axes import Axis, Panel
from gridder.grids.store.sparse_patch import PatchFrame

TOLERANCE = 1e-4
SLANT = np.array([0.3, -0.1, 0.2, -0.25, 0.15])
FEATURES = {
    "a peak": lambda x: 5e-4 / (1 + ((x - 2 * SLANT) ** 2).sum(axis=1)),
    "a pole beyond a corner": lambda x: 1e-4 / (1.1 - x @ SLANT),
    "a slanted ridge": lambda x: 2e-3 / (1 + 4 * (x @ SLANT) ** 2),
    "a root beyond an edge": lambda x: 1e-3 * np.sqrt(1.0001 - x[:, 0] * x[:, 1]),
    "an odd product": lambda x: 0.1 * x.prod(axis=1),
}


@pytest.mark.parametrize("feature", FEATURES.values(), ids=FEATURES)
def test_the_estimate_bounds_the_true_error(feature):
    frame = PatchFrame([Axis(f"x{n}", (Panel(-1, 1, n),)) for n in (32, 33, 34, 36, 40)], [0] * 5)

    def function(x):
        return 2 + np.log(5 + x @ [1, 0.5, 0.3, 0.8, 0.2]) + feature(x) + 0j

    def sample(nodes, first_row):
        values = function(frame.coordinates(nodes.indices)[first_row:])
        return values[:, None, None], np.full((len(values), 1), 1e-15)

    patch = refined_patch(frame, sample, TOLERANCE, 60_000)
    units = [np.array([-1, -0.7, -0.3, 2 * x, 0.1, 0.75, 1]) for x in SLANT]
    polynomials = [basis.at(x) for basis, x in zip(frame.bases, units, strict=True)]
    found = patch.nodes.on_lattice(polynomials, patch.fit(0).surpluses).view(complex).ravel()
    exact = function(np.stack(np.meshgrid(*units, indexing="ij"), axis=-1).reshape(-1, 5))
    assert np.abs(found / exact - 1).max() < patch.estimate(0) < TOLERANCE
