"""A patch of a grid with four or five axes, which has values at only some of its nodes (docs/sparse.md).

Its error is judged on a lattice of sample points, in two ways. The shell of the lower set, summed by itself,
shows how large the next terms are. And some of the lattice's points are computed too, as checks that take no
part in the interpolation.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np

from gridder.grids.store.axes import Axis, Floats, Panel
from gridder.grids.store.lower_set import Indices, LowerSet, NewtonBasis, leja_order
from gridder.grids.store.reader import StoredGrid
from gridder.grids.store.tails import NEAR

_SAMPLES = {1: 65, 2: 33, 3: 17, 4: 9, 5: 7}
"""The points of the lattice along each range, by the number of ranges. They are denser toward the ends."""

_CHECK_MARGIN = 2.5
"""The checks count so many times, since they are few and the worst place lies between them."""
_INNER_CHECKS = 64
"""The checks beside those in the corners."""
_INSET = 1e-3
"""The lattice keeps so far inside the patch, whose faces may be singular for the equations."""
_CHECK_STRIDE = 2_654_435_761
"""A prime whose multiples scatter the checks over the lattice."""


@dataclass(frozen=True, eq=False)
class PatchFrame:
    """A frame has the places at which a patch may be computed. It spans one panel or value of each axis."""

    axes: Sequence[Axis]
    position: Sequence[int]

    @staticmethod
    def numbered(axes: Sequence[Axis], number: int) -> PatchFrame:
        """The frame of a patch. Patches are counted with the last axis fastest."""
        return PatchFrame(axes, [int(k) for k in np.unravel_index(number, patch_counts(axes))])

    @cached_property
    def panels(self) -> list[Panel | None]:
        return [a.panels[k] if a.panels else None for a, k in zip(self.axes, self.position, strict=True)]

    @cached_property
    def bases(self) -> list[NewtonBasis]:
        return [*map(NewtonBasis, self.panels)]

    @cached_property
    def nodes(self) -> list[Floats]:
        """The nodes of each axis in Leja's order."""
        parts = (a.nodes[a.slices[k]] for a, k in zip(self.axes, self.position, strict=True))
        return [nodes[leja_order(len(nodes))] for nodes in parts]

    @cached_property
    def lattice(self) -> list[Floats]:
        """The sample points of each axis. No two axes have the same, which keeps them off diagonals."""
        lattice, count = [], _SAMPLES[max(1, sum(map(bool, self.panels)))]
        for axis, (panel, nodes) in enumerate(zip(self.panels, self.nodes, strict=True)):
            units = -np.cos(np.linspace(0, np.pi, count))
            units = units * (1 - _INSET * math.sqrt(2 + axis)) + (1 - units**2) / (count * (3.3 + axis))
            lattice.append(panel.nodes_at(units) if panel else nodes)
        return lattice

    @cached_property
    def lattice_units(self) -> list[Floats]:
        return [p.unit(x) if p else np.zeros(1) for p, x in zip(self.panels, self.lattice, strict=True)]

    @cached_property
    def checks(self) -> Indices:
        """The points [check, axis] of the lattice that are computed: all corners, and some others."""
        shape = [*map(len, self.lattice)]
        corners = np.ravel_multi_index(tuple(np.array([*product(*((0, n - 1) for n in shape))]).T), shape)
        inner = _CHECK_STRIDE * np.arange(1, _INNER_CHECKS + 1) ** 2 % math.prod(shape)
        chosen = np.union1d(corners, inner) if any(self.panels) else corners[:0]
        return np.stack(np.unravel_index(chosen, shape), axis=1)

    def coordinates(self, indices: Indices) -> Floats:
        """The coordinates [row, axis] of the checks, and then of the nodes with these indices."""
        columns = zip(self.lattice, self.checks.T, self.nodes, indices.T, strict=True)
        return np.stack([np.concatenate([x[j], nodes[k]]) for x, j, nodes, k in columns], axis=1)

    def lower_set(self, indices: Indices) -> LowerSet:
        return LowerSet(indices, [*map(len, self.nodes)])

    def describe(self) -> str:
        return ", ".join(axis.describe(k) for axis, k in zip(self.axes, self.position, strict=True))


def patch_counts(axes: Sequence[Axis]) -> tuple[int, ...]:
    return tuple(len(axis.panels or axis.values) for axis in axes)


class PatchFit(NamedTuple):
    """The polynomial of one integral, without its powers at the edges, and how far off it may be."""

    surpluses: Floats
    """The surpluses as [node, order and re or im]. Those of a coefficient that diverges are zero."""
    sizes: Floats
    """The largest coefficient near each point of the lattice."""
    shell: Floats
    """The size of the shell at each point of the lattice."""
    missed: Floats
    """The true error at each point of the lattice that is a check, and zero at the others."""
    inherited: float
    """The largest error of a node, relative to the integral there."""
    noise: float
    """The largest error of a node."""

    def relative(self, errors: Floats) -> float:
        """The largest of some errors on the lattice, relative like the tolerance. Zero has no error."""
        return float(np.divide(errors, self.sizes, out=np.zeros_like(errors), where=self.sizes > 0).max())

    @property
    def estimate(self) -> float:
        """The error of interpolation, relative like the tolerance."""
        return float(self.bound(self.relative(self.shell), self.relative(self.missed)))

    @staticmethod
    def bound(shell: Floats | float, missed: Floats | float) -> Floats:
        """The error in a region, from the largest shell and the largest miss of a check there."""
        return np.asarray(shell + _CHECK_MARGIN * missed)


@dataclass(frozen=True, eq=False)
class SparsePatch:
    frame: PatchFrame
    nodes: LowerSet
    values: np.ndarray
    """The values as [row, integral, order]. The rows are the checks and then the nodes."""
    errors: Floats

    @staticmethod
    def read(grid: StoredGrid, number: int) -> SparsePatch:
        frame = PatchFrame.numbered([*map(Axis.from_json, grid.attributes["axes"])], number)
        region = [slice(number, number + 1)]
        columns = np.array([grid.read(axis.name, region)[0] for axis in frame.axes])
        rows = slice(int(np.isfinite(columns[0]).sum()))
        indices = [
            np.argsort(nodes)[np.sort(nodes).searchsorted(x[rows][len(frame.checks) :])]
            for nodes, x in zip(frame.nodes, columns, strict=True)
        ]
        values, errors = grid.read_values(region)[0, rows], grid.read_errors(region)[0, rows]
        return SparsePatch(frame, frame.lower_set(np.stack(indices, axis=1)), values, errors)

    @cached_property
    def coordinates(self) -> Floats:
        return self.frame.coordinates(self.nodes.indices)

    def estimate(self, integral: int) -> float:
        """The error that the audit holds against the tolerance: that of interpolation and of the nodes."""
        fit = self.fit(integral)
        return fit.estimate + fit.inherited

    def fit(self, integral: int) -> PatchFit:
        frame, nodes, checks = self.frame, self.nodes, tuple(self.frame.checks.T)
        values, errors = self._smooth(integral)
        if (largest(values) <= errors).all():  # Interpolation would magnify the noise of a zero.
            values, errors = np.zeros_like(values), 2 * errors
        surpluses = nodes.transformed([b.to_surpluses for b in frame.bases], values[len(frame.checks) :])
        polynomials = [basis.at(x) for basis, x in zip(frame.bases, frame.lattice_units, strict=True)]
        whole, shell = (
            nodes.on_lattice(polynomials, terms) for terms in (surpluses, surpluses * nodes.shell[:, None])
        )
        missed = np.zeros(whole.shape[:-1])
        missed[checks] = largest(whole[checks] - values[: len(frame.checks)])
        sizes = _near(whole, frame.lattice_units)
        # Beside a zero of the integral, its size next door counts.
        at_rows = np.maximum(largest(values), sizes.min())
        inherited = np.divide(errors, at_rows, out=np.zeros_like(errors), where=at_rows > errors)
        return PatchFit(surpluses, sizes, largest(shell), missed, float(inherited.max()), float(errors.max()))

    def _smooth(self, integral: int) -> tuple[Floats, Floats]:
        """An integral's values [row, order and re or im] and errors, without its powers at the edges."""
        weights = np.ones(len(self.values))
        for panel, x in zip(self.frame.panels, self.coordinates.T, strict=True):
            if panel and (panel.low_powers or panel.high_powers):
                weights = weights * panel.weights(x)[:, integral]
        values = self.values[:, integral] / weights[:, None]
        values[:, ~np.isfinite(values).all(axis=0)] = 0
        return values.view(float), np.nan_to_num(self.errors[:, integral]) / weights


def largest(parts: Floats) -> Floats:
    """The size of the largest coefficient, from parts[..., order and re or im]."""
    moduli = np.moveaxis(np.abs(np.ascontiguousarray(parts).view(complex)), -1, 0)
    return np.asarray(np.maximum.reduce(list(moduli)))


def _near(values: Floats, units: Sequence[Floats]) -> Floats:
    """The largest coefficient within NEAR of each sample, or of a zero that lies between it and the next."""
    sizes = largest(values)
    slopes, is_by_zero = np.zeros(sizes.shape), np.zeros(sizes.shape, bool)
    for axis, x in enumerate(units):
        here, size, slope, by_zero = (np.moveaxis(a, axis, 0) for a in (values, sizes, slopes, is_by_zero))
        share = (NEAR / np.diff(x)).reshape(-1, *[1] * (sizes.ndim - 1))
        crosses = np.einsum("...k,...k", here[1:], here[:-1]) < 0
        for own, other in ((np.s_[:-1], np.s_[1:]), (np.s_[1:], np.s_[:-1])):
            change = np.where(crosses, size[other] + size[own], size[other] - size[own])
            np.maximum(slope[own], share * change, out=slope[own])
            by_zero[own] |= crosses
    return np.where(is_by_zero, slopes, sizes + slopes)
