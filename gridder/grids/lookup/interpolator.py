"""The steps of a lookup: read the arguments, place the points, apply the policy, sum the patches."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from numbers import Integral
from typing import Any, Literal, get_args

import numpy as np

from gridder.errors import InputError, suggestion
from gridder.grids.lookup import kernel
from gridder.grids.lookup.geometry import Geometry
from gridder.grids.lookup.packing import BASIS_SIZE
from gridder.grids.lookup.patches import Packer, PatchMemory
from gridder.grids.lookup.placement import place
from gridder.grids.store.axes import Axis
from gridder.grids.store.coordinates import CoordinateMap
from gridder.grids.store.reader import StoredGrid

Policy = Literal["error", "nan", "nearest"]

_ALLOWED = {"error": kernel.ON_GRID, "nearest": kernel.OFF_GRID, "nan": kernel.OFF_SURFACE}
"""The worst state of a point that a policy does not refuse."""

_SORTED_FROM = 16
"""With this many series, it pays to visit the points patch by patch."""


class Interpolator:
    """An interpolator does the work behind ``Grid``, which the commands share.

    Only one that ``inspects`` a grid gives values where the grid misses its tolerance.
    """

    def __init__(
        self,
        stored: StoredGrid,
        integrals: Sequence[int],
        orders: Sequence[int],
        off_grid: Policy,
        inspects: bool,
    ) -> None:
        self.geometry = Geometry([Axis.from_json(axis) for axis in stored.attributes["axes"]])
        self.map = CoordinateMap.from_json(stored.attributes["map"])
        self.packer = Packer(stored, self.geometry, integrals, orders)
        self.integrals = tuple(stored.integrals[position] for position in integrals)
        self.orders = tuple(stored.orders[position] for position in orders)
        self.off_grid, self._inspects = off_grid, inspects
        self._memory = PatchMemory(self.packer, inspects)

    @staticmethod
    def open(
        path: str | os.PathLike[str], off_grid: Policy = "error", inspects: bool = False
    ) -> Interpolator:
        policies = get_args(Policy)
        if off_grid not in policies:
            raise InputError(f"unknown off_grid policy {off_grid!r}{suggestion(str(off_grid), policies)}")
        stored = StoredGrid(path)
        return Interpolator(
            stored, range(len(stored.integrals)), range(len(stored.orders)), off_grid, inspects
        )

    def select(self, integrals: Iterable[str] | None, orders: Iterable[int] | None) -> Interpolator:
        stored = self.packer.stored
        names = _chosen(integrals, self.integrals, "integral")
        powers = _chosen(orders, self.orders, "order")
        positions = [*map(stored.integrals.index, names)], [*map(stored.orders.index, powers)]
        return Interpolator(stored, *positions, self.off_grid, self._inspects)

    def at(
        self,
        arguments: Mapping[str, Any],
        *,
        values: bool = True,
        errors: bool = True,
        interpreted: bool = False,
        label: Callable[[int], str] | None = None,
    ) -> tuple[np.ndarray, np.ndarray]:
        """The values and errors at some points. An array that is not asked for is empty.

        ``interpreted`` does without Numba. ``label`` names a point in a message, given its position.
        """
        placed = place(self.geometry, self.map, arguments, interpreted)
        placed.refuse_beyond(_ALLOWED[self.off_grid], label)
        points, places, shape = placed.points, placed.places, placed.shape
        integrals, orders = len(self.integrals), len(self.orders)
        parts = np.empty((len(places.patches), 2 * integrals * orders * values))
        estimates = np.empty((len(places.patches), integrals * errors))
        sequence, patches = np.arange(len(places.patches)), places.patches
        if self.off_grid == "nan" and places.states.any():
            parts[places.states != kernel.ON_GRID] = estimates[places.states != kernel.ON_GRID] = np.nan
            sequence = np.flatnonzero(places.states == kernel.ON_GRID)
            patches = patches[sequence]
        if parts.shape[1] >= _SORTED_FROM and len(sequence) > 1:
            # Sixteen bits get a radix sort, and any order is right.
            by_patch = np.argsort(patches.astype(np.uint16), kind="stable")
            sequence, patches = sequence[by_patch], patches[by_patch]
        offsets, memory = self._memory.provide(patches)
        located = kernel.Located(self.geometry.panels, points.doubles, points.remainders, places.panels)
        visits = kernel.Visits(sequence, offsets, memory, self.geometry.rows)
        readings = kernel.Readings(parts, estimates, integrals, 2 * orders)
        roots = np.ones(2 * len(points.doubles))
        if interpreted:
            visits = visits._replace(memory=tuple(view.data for view in memory))
            kernel.as_python(kernel.evaluate)(located, visits, readings, [0.0] * BASIS_SIZE, roots)
        else:
            kernel.evaluate(located, visits, readings, np.empty(BASIS_SIZE), roots)
        return (
            parts.view(complex).reshape(*shape, integrals, orders * values),
            estimates.reshape(*shape, integrals * errors),
        )


def _chosen(asked: Any, offered: Sequence[Any], kind: str) -> list[Any]:
    if asked is None:
        return list(offered)
    chosen = [asked] if isinstance(asked, str | Integral) else list(asked)
    for item in chosen:
        if item not in offered:
            hint = suggestion(str(item), offered) if kind == "integral" else f"; it has {list(offered)}"
            raise InputError(f"this grid has no {kind} {item!r}{hint}")
    if not chosen or len(set(chosen)) < len(chosen):
        raise InputError(f"select at least one {kind}, and each only once")
    return chosen
