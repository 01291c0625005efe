"""Polynomial interpolation on a lower set of a tensor grid's nodes.

The nodes of each axis are put in Leja's order x_0, x_1, ..., and have the Newton polynomials
N_k(x) ∝ Π_{j<k} (x - x_j). A lower set holds with each index k = (k_1, ..., k_d) all smaller ones. Its nodes
determine the polynomial Σ_k s_k Π_i N_{k_i}(x_i), whose surpluses s_k do not change when the set grows. The
Chebyshev polynomials of the same indices span the same space. Both changes of basis are triangular along each
axis, so they are made one axis at a time, on the set's own lines.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.polynomial.chebyshev import chebpts1, chebvander
from numpy.typing import ArrayLike, NDArray

from gridder.grids.store.axes import Floats, Panel

Indices = NDArray[np.intp]

_FIRST_UNIT = 0.15
"""The order starts off the middle, so that no symmetry of a function makes a surplus vanish."""
_EDGE_WEIGHT = 1 / 4
"""With the weight (1 - x²)^(1/4), the first n nodes keep as far from the ends as the zeros of T_n do."""


@lru_cache(maxsize=64)
def leja_order(count: int) -> Indices:
    """The order of a panel's nodes in which each is furthest, by the product, from those before."""
    units = chebpts1(count)
    order = [int(np.abs(units - _FIRST_UNIT).argmin())]
    product = (1 - units**2) ** _EDGE_WEIGHT
    while len(order) < count:
        product = product * np.abs(units - units[order[-1]])
        # Rounding keeps the last bits of a cosine from deciding between equals.
        order.append(int((product / product.max()).round(9).argmax()))
    return np.array(order)


@dataclass(frozen=True)
class NewtonBasis:
    """The Newton polynomials of a panel, each scaled to at most one. A plain value has no panel."""

    panel: Panel | None

    @cached_property
    def units(self) -> Floats:
        """The nodes in Leja's order, in the panel's unit variable."""
        return self.panel.node_units[leja_order(self.panel.count)] if self.panel else np.zeros(1)

    def at(self, units: ArrayLike) -> Floats:
        """The polynomials as [point, degree]."""
        return self._products(units) / self._largest

    @cached_property
    def to_surpluses(self) -> Floats:
        """The lower triangular matrix that takes values to surpluses."""
        return np.tril(np.linalg.inv(self.at(self.units)))

    @cached_property
    def to_chebyshev(self) -> Floats:
        """The upper triangular matrix that takes surpluses to Chebyshev terms."""
        return np.triu(np.linalg.solve(chebvander(self.units, len(self.units) - 1), self.at(self.units)))

    @cached_property
    def _largest(self) -> Floats:
        return np.asarray(np.abs(self._products([-1, *chebpts1(4 * len(self.units)), 1])).max(axis=0))

    def _products(self, units: ArrayLike) -> Floats:
        factors = np.asarray(units, float)[:, None] - self.units[:-1]
        return np.concatenate([np.ones((len(factors), 1)), factors.cumprod(axis=1)], axis=1)


class LowerSet:
    """A lower set has the ``indices`` [node, axis], in any order, in a grid with these node counts."""

    def __init__(self, indices: Indices, counts: Sequence[int]) -> None:
        self.indices, self.counts = indices, np.array(counts)
        self._strides = np.cumprod([1, *(self.counts[:0:-1] + 1)])[::-1]
        self._keys = indices @ self._strides
        self._order = np.argsort(self._keys)
        self._sorted = self._keys[self._order]

    def find(self, indices: Indices) -> Indices:
        """The position of each index in the set, or -1."""
        keys = indices @ self._strides
        rank = self._sorted.searchsorted(keys).clip(max=len(self._sorted) - 1)
        return np.where(self._sorted[rank] == keys, self._order[rank], -1)

    @cached_property
    def shell(self) -> NDArray[np.bool_]:
        """Whether each index is the last of its line along some axis with a range."""
        return np.asarray((self.find(self.indices[:, None] + self._steps) < 0).any(axis=1))

    def beyond(self, chosen: Indices) -> Indices:
        """The successors of some members that the set lacks, and all that it needs to stay lower with them.

        They are sorted by total degree, so each comes after those that are smaller.
        """
        found, front = [], self.indices[chosen, None] + self._steps
        while len(front := self._lacking(front.reshape(-1, len(self.counts)))):
            found.append(front)
            front = front[:, None] - self._steps
        new = self._lacking(np.concatenate([self.indices[:0], *found]))
        return new[np.argsort(new.sum(axis=1), kind="stable")]

    def transformed(self, matrices: Sequence[Floats], data: Floats) -> Floats:
        """Apply a triangular matrix along each axis of data[node, series]."""
        for matrix, degrees, lines in zip(matrices, self.indices.T, self._lines, strict=True):
            length = degrees.max() + 1
            padded = np.zeros((length, lines.max() + 1, data.shape[1]))
            padded[degrees, lines] = data
            product = matrix[:length, :length] @ padded.reshape(length, -1)
            data = product.reshape(padded.shape)[degrees, lines]
        return data

    def on_lattice(self, polynomials: Sequence[Floats], terms: Floats) -> Floats:
        """The sums of terms[node, series] as [*points, series], given polynomials[axis][point, degree]."""
        keys, sums = self._sorted, terms[self._order]
        for at, count in zip(polynomials[::-1], self.counts[::-1], strict=True):
            keys, degrees = np.divmod(keys, count + 1)
            keys, lines = np.unique(keys, return_inverse=True)
            padded = np.zeros((len(keys), degrees.max() + 1, sums.shape[1]))
            padded[lines, degrees] = sums
            sums = (at[:, : padded.shape[1]] @ padded).reshape(len(keys), -1)
        return sums.reshape(*map(len, polynomials), -1)

    @cached_property
    def _steps(self) -> Indices:
        return np.eye(len(self.counts), dtype=np.intp)[self.counts > 1]

    @cached_property
    def _lines(self) -> list[Indices]:
        """The number of each node's line, along each axis."""
        pairs = zip(self.indices.T, self._strides, strict=True)
        return [np.unique(self._keys - k * stride, return_inverse=True)[1] for k, stride in pairs]

    def _lacking(self, indices: Indices) -> Indices:
        indices = indices[((indices >= 0) & (indices < self.counts)).all(axis=1)]
        indices = indices[self.find(indices) < 0]
        return indices[np.unique(indices @ self._strides, return_index=True)[1]]
