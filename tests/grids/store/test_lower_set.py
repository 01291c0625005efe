"""Interpolation on lower sets, against Chebyshev series that are summed term by term."""

from itertools import product

import numpy as np
from numpy.polynomial.chebyshev import chebvander

from gridder.grids.store.axes import Panel
from gridder.grids.store.lower_set import LowerSet, NewtonBasis

COUNTS = (32, 1, 34, 40)


def test_a_series_is_recovered_from_as_many_nodes_as_it_has_terms():
    random = np.random.default_rng(0)
    every = np.array([*product(*map(range, COUNTS))])
    indices = random.permutation(every[np.sqrt(every) @ [1, 1, 1.5, 0.9] < 5.5])
    nodes, terms = LowerSet(indices, COUNTS), random.normal(size=(len(indices), 2))
    bases = [NewtonBasis(Panel(2, 3, count) if count > 1 else None) for count in COUNTS]

    def series(units):
        factors = [chebvander(x, count)[:, k] for x, count, k in zip(units, COUNTS, indices.T, strict=True)]
        return np.prod(factors, axis=0) @ terms

    values = series([basis.units[k] for basis, k in zip(bases, indices.T, strict=True)])
    surpluses = nodes.transformed([basis.to_surpluses for basis in bases], values)
    assert np.abs(nodes.transformed([basis.to_chebyshev for basis in bases], surpluses) - terms).max() < 1e-9
    lattice = [[-1, 0.3], [0], [0.1, 0.5, 1], [-0.7, 1]]
    sums = nodes.on_lattice([basis.at(x) for basis, x in zip(bases, lattice, strict=True)], surpluses)
    assert np.allclose(sums.reshape(-1, 2), series(np.array([*product(*lattice)]).T), rtol=0, atol=1e-8)


def test_successors_come_with_all_that_is_below_them():
    nodes = LowerSet(np.array([[0, 0], [1, 0], [2, 0], [0, 1]]), (3, 4))
    assert nodes.shell.tolist() == [False, True, True, True]
    assert nodes.beyond(np.array([2])).tolist() == [[1, 1], [2, 1]]
