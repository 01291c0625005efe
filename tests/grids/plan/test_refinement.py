"""The estimate of a sparse patch holds for functions whose hard part is weak, and lies between its nodes."""

import numpy as np
import pytest

from gridder.grids.plan.refinement import Refinement
from gridder.grids.store.axes import Axis, Panel
from gridder.grids.store.formula import Formula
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
    axes = [Axis(f"x{k}", (Panel(-1, 1, 32),)) for k in range(5)]
    frame = PatchFrame(axes, [0] * 5, Formula.of([axis.name for axis in axes], {}))

    def function(x):
        return 2 + np.log(5 + x @ [1, 0.5, 0.3, 0.8, 0.2]) + feature(x) + 0j

    def sample(x):
        return function(x)[:, None, None], np.full((len(x), 1), 1e-15)

    units = [np.array([-1, -0.7, -0.3, 2 * x, 0.1, 0.75, 1]) for x in SLANT]
    lattice = np.stack(np.meshgrid(*units, indexing="ij"), axis=-1).reshape(-1, 5)
    pieces = Refinement(frame, sample, TOLERANCE, 60_000).pieces()
    assert np.any([piece.holds(lattice) for piece in pieces], axis=0).all()
    for piece in pieces:
        x = lattice[piece.holds(lattice)]
        y = piece.variables.at(x)
        found = piece.polynomials(y).view(complex).ravel() * np.exp(y @ piece.exponents).ravel()
        assert np.abs(found / function(x) - 1).max(initial=0) < piece.errors[0] / piece.sizes[0] < TOLERANCE
