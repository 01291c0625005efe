"""Lower sets of degrees, against Chebyshev polynomials that are multiplied term by term."""

from itertools import product

import numpy as np
from numpy.polynomial.chebyshev import chebvander

from gridder.grids.plan.least_squares import fitted
from gridder.grids.store.lower_set import LowerSet


def test_a_series_is_recovered_from_scattered_nodes():
    random = np.random.default_rng(0)
    every = np.array([*product(range(32), repeat=3)])
    degrees = random.permutation(every[np.sqrt(every) @ [1, 1.5, 0.9] < 4.5][1:])
    terms = LowerSet(np.concatenate([every[:1], degrees]))
    y, coefficients = np.cos(np.pi * random.random((4 * len(terms), 3))), random.normal(size=(len(terms), 2))
    products = np.prod([chebvander(x, 31)[:, k] for x, k in zip(y.T, terms.degrees.T, strict=True)], axis=0)
    assert np.allclose(terms.at(y), products.T, rtol=0, atol=1e-13)
    assert np.abs(fitted(terms, y, products @ coefficients) - coefficients).max() < 1e-9


def test_successors_come_with_all_that_is_below_them():
    terms, none = LowerSet(np.array([[0, 0], [1, 0], [2, 0], [0, 1]])), np.array([], int)
    assert terms.shell.tolist() == [1, 2, 3]
    assert sorted(terms.grown(np.array([2]), none).degrees[4:].tolist()) == [[1, 1], [2, 1], [3, 0]]
    assert sorted(terms.grown(none, np.array([3])).degrees[4:].tolist()) == [[0, 2], [0, 3], [1, 1], [2, 1]]
