"""The degrees of a polynomial in several variables form a lower set: with each it has all smaller ones."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.polynomial.chebyshev import chebvander
from numpy.typing import NDArray

from gridder.grids.store.axes import Floats

Indices = NDArray[np.intp]

DEGREES = 32
"""The number of Chebyshev polynomials that each variable may have."""
REACH = 1.125
"""A variable is cut off at this size. It stays within 1 at the nodes, and may go a little further between."""


class LowerSet:
    """A lower set has the ``degrees`` [term, variable], in any order."""

    def __init__(self, degrees: Indices) -> None:
        self.degrees = degrees
        self._strides = (DEGREES + 1) ** np.arange(degrees.shape[1])
        self._steps = np.eye(degrees.shape[1], dtype=np.intp)

    def __len__(self) -> int:
        return len(self.degrees)

    @staticmethod
    def simplex(variables: int, total: int) -> LowerSet:
        """The terms whose degrees add up to at most ``total``."""
        terms = LowerSet(np.zeros((1, variables), np.intp))
        for _ in range(total if variables else 0):
            terms = terms.grown(terms.shell, terms.shell[:0])
        return terms

    @cached_property
    def shell(self) -> Indices:
        """The terms that are the last of their line along some variable, and could have a successor."""
        successors = self.degrees[:, None] + self._steps
        return np.flatnonzero(self._lacks(successors).any(axis=1))

    def grown(self, chosen: Indices, twice: Indices) -> LowerSet:
        """The set with the next successors of some terms, the next two of others, and all below those."""
        near, far = self.degrees[chosen, None] + self._steps, self.degrees[twice, None] + 2 * self._steps
        found, front = [], np.concatenate([near, far])
        while len(front := self._new(front.reshape(-1, len(self._steps)))):
            found.append(front)
            front = front[:, None] - self._steps
        return LowerSet(np.concatenate([self.degrees, self._new(np.concatenate([self.degrees[:0], *found]))]))

    def at(self, points: Floats) -> Floats:
        """The products Π_i T_(k_i)(y_i) as [term, point], at points[point, variable]."""
        products = np.ones((1, len(points)))
        for y, (earlier, degrees) in zip(points.T, self._factors, strict=True):
            polynomials = np.ascontiguousarray(chebvander(y, degrees.max()).T)
            products = products[earlier]
            products *= polynomials[degrees]
        return products

    @cached_property
    def _factors(self) -> Sequence[tuple[Indices, Indices]]:
        """Each product over the first variables is an earlier one times a polynomial. Terms share them."""
        factors, earlier = [], np.zeros(len(self), np.intp)
        for degrees in self.degrees.T[:-1]:
            keys, earlier = np.unique(earlier * DEGREES + degrees, return_inverse=True)
            factors.append(np.divmod(keys, DEGREES))
        return [*factors, *((earlier, degrees) for degrees in self.degrees.T[-1:])]

    def _lacks(self, degrees: Indices) -> NDArray[np.bool_]:
        is_allowed = ((degrees >= 0) & (degrees < DEGREES)).all(axis=-1)
        return is_allowed & ~np.isin(degrees @ self._strides, self.degrees @ self._strides)

    def _new(self, degrees: Indices) -> Indices:
        degrees = degrees[self._lacks(degrees)]
        return degrees[np.unique(degrees @ self._strides, return_index=True)[1]]
