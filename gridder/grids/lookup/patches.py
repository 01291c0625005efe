"""Packed patches are made from a stored grid when they are first needed."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from gridder.grids.lookup.geometry import Geometry
from gridder.grids.lookup.packing import PatchSide, pack_patch
from gridder.grids.lookup.sparse_packing import pack_sparse_patch
from gridder.grids.store.reader import StoredGrid
from gridder.grids.store.scan import stored_audit
from gridder.grids.store.sparse_patch import SparsePatch
from gridder.grids.store.tails import STATED_SHARE, patch_error

TRUNCATION_SHARE = 0.1
"""The part of a grid's tolerance that packing may spend. The rest is for transport and interpolation."""


class Miss(NamedTuple):
    """A miss is a patch that does not meet the grid's tolerance."""

    error: float
    """The estimated error of its worst integral, relative like the tolerance."""
    text: str
    """The words for where it misses, and for what helps."""


class Packer:
    """A packer turns the stored integrals and orders at the given positions into patches."""

    def __init__(
        self, stored: StoredGrid, geometry: Geometry, integrals: Sequence[int], orders: Sequence[int]
    ) -> None:
        self.stored, self.geometry = stored, geometry
        self.integrals, self.orders = list(integrals), list(orders)
        self.tolerance = float(stored.attributes["tolerance"])
        self._loss = TRUNCATION_SHARE * self.tolerance * any(axis.panels for axis in geometry.axes)
        audit = stored_audit(stored)
        self._has_passed = bool(audit and audit["passed"])
        self._spoilt = audit.get("spoilt", ()) if audit else ()
        self._slices = [axis.slices for axis in geometry.axes]

    @cached_property
    def _dimensions(self) -> list[int]:
        return [self.stored.dimensions.index(name) for name in self.geometry.names]

    def packed(self, patches: Iterable[int], spare: float = 0) -> Iterator[tuple[int, bytes]]:
        """Pack some patches. Packing may lose a ``spare`` relative error beyond its usual share."""
        loss, count = self._loss + spare, len(self._dimensions)
        for patch, panels, values, errors in self._read(patches):
            values = values.transpose(count, count + 1, *self._dimensions)[self.integrals]
            errors = errors.transpose(count, *self._dimensions)[self.integrals]
            sides = [self._side(axis, panel) for axis, panel in enumerate(panels)]
            yield patch, pack_patch(values, errors, sides, self.orders, loss, self.geometry.format)

    def misses(self, patches: Iterable[int]) -> Iterator[Miss]:
        """The patches in which a selected integral misses the tolerance, judged as the audit judges."""
        for _, indices, values, errors in () if self._has_passed else self._read(patches):
            yield from (Miss(math.inf, text) for axis, panel, text in self._spoilt if indices[axis] == panel)
            axes = {axis.name: (axis, index) for axis, index in zip(self.geometry.axes, indices, strict=True)}
            panels = [
                a.panels[k] if a.panels else None for a, k in map(axes.__getitem__, self.stored.dimensions)
            ]
            nodes = tuple(range(len(panels)))
            estimates = patch_error(panels, values, errors).max(axis=nodes)
            if missed := [integral for integral in self.integrals if estimates[integral] > self.tolerance]:
                # Terms that fall too slowly for the tolerance add up to more than the last of them.
                estimates = patch_error(panels, values, errors, STATED_SHARE).max(axis=nodes)
                worst = max(missed, key=estimates.__getitem__)
                place = ", ".join(axis.describe(index) for axis, index in axes.values())
                yield self._miss(worst, place, float(estimates[worst]))

    def _miss(self, integral: int, place: str, estimate: float) -> Miss:
        return Miss(
            estimate,
            f"for {self.stored.integrals[integral]} at {place}, where the estimated error is "
            f"{estimate:.1e}; compute the grid again with `refine: 4` in its card",
        )

    def _read(self, patches: Iterable[int]) -> Iterator[tuple[int, list[int], np.ndarray, np.ndarray]]:
        """Read the panels, values and errors of each patch, in an order that reads blocks seldom."""
        by_region = defaultdict(list)
        for patch in patches:
            panels = [int(index) for index in np.unravel_index(patch, self.geometry.shape)]
            by_region[self._whole_blocks(panels)].append((patch, panels))
        axes = [self.geometry.names.index(name) for name in self.stored.dimensions]
        for region, members in by_region.items():
            blocks = [slice(*region[axis]) for axis in axes]
            values, errors = self.stored.read_values(blocks), self.stored.read_errors(blocks)
            for patch, panels in members:
                nodes = (self._slices[axis][panels[axis]] for axis in axes)
                part = tuple(
                    slice(own.start - read.start, own.stop - read.start)
                    for own, read in zip(nodes, blocks, strict=True)
                )
                yield patch, panels, values[part], errors[part]

    def _whole_blocks(self, panels: Sequence[int]) -> tuple[tuple[int, int], ...]:
        """The nodes, on each axis, of the blocks that a patch touches."""
        ranges = []
        for slices, panel, dimension in zip(self._slices, panels, self._dimensions, strict=True):
            step = self.stored.chunk[dimension]
            ranges.append((slices[panel].start // step * step, -(-slices[panel].stop // step) * step))
        return tuple(ranges)

    def _side(self, axis: int, index: int) -> PatchSide:
        panels, count = self.geometry.axes[axis].panels, len(self.stored.integrals)
        powers = np.zeros((count, 2), int)
        if not panels:
            return PatchSide(np.ones((1, 1)), np.ones((len(self.integrals), 1)), powers[self.integrals])
        panel = panels[index]
        powers[:, 0], powers[:, 1] = panel.low_powers or 0, panel.high_powers or 0
        weights = np.broadcast_to(panel.weights(panel.nodes).T, (count, panel.count))
        return PatchSide(panel.fit_matrix(), weights[self.integrals], powers[self.integrals])


class SparsePacker(Packer):
    """The packer of a sparse grid, in which each patch is one block."""

    def packed(self, patches: Iterable[int], spare: float = 0) -> Iterator[tuple[int, bytes]]:
        loss, layout = self._loss + spare, self.geometry.format
        for number in patches:
            patch = SparsePatch(self.stored, number)
            yield number, pack_sparse_patch(patch, self.integrals, self.orders, loss, layout)

    def misses(self, patches: Iterable[int]) -> Iterator[Miss]:
        for number in () if self._has_passed else patches:
            patch = SparsePatch(self.stored, number)
            estimate, worst = max(
                zip(patch.estimates()[self.integrals].tolist(), self.integrals, strict=True)
            )
            if estimate > self.tolerance:
                yield self._miss(worst, patch.frame.describe(), estimate)
