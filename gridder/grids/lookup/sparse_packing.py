"""A sparse patch is packed in the bytes of any other (packing.py), with only the tiles it needs."""

from collections.abc import Sequence

import numpy as np

from gridder.grids.lookup.cell_errors import DOUBLE_ROUNDING
from gridder.grids.lookup.packing import Tiles, assemble, budget_of, levels_of, sort_out
from gridder.grids.lookup.patch_format import LANES, PatchFormat
from gridder.grids.store.axes import Floats
from gridder.grids.store.lower_set import Indices, LowerSet
from gridder.grids.store.sparse_patch import PatchFit, SparsePatch

_NOISE_GAIN = 4
"""The errors of the nodes are stated so many times. Noise that grows further shows in the shell."""


def pack_sparse_patch(
    patch: SparsePatch, integrals: Sequence[int], orders: Sequence[int], loss: float, layout: PatchFormat
) -> bytes:
    """Pack some integrals and orders. ``loss`` is as for ``pack_patch``."""
    tile_of, slots, places = _tiling(patch.nodes, layout)
    to_chebyshev = [basis.to_chebyshev for basis in patch.frame.bases]
    series = (2 * np.array(orders)[:, None] + np.arange(2)).ravel()
    tiles: Floats = np.zeros((len(integrals), len(series), len(places), layout.rows * LANES))
    budgets, in_cells = np.zeros(tiles.shape[:2]), []
    for row, integral in enumerate(integrals):
        fit = patch.fit(integral)
        terms = patch.nodes.transformed(to_chebyshev, fit.surpluses)
        tiles[row][:, tile_of, slots] = terms.T[series]
        budgets[row] = budget_of(fit.sizes.reshape(1, -1), loss)
        rounding = 8 * DOUBLE_ROUNDING * np.abs(terms).sum(axis=0).max()
        in_cells.append(_cell_errors(fit) + _NOISE_GAIN * fit.noise + rounding)
    tiles = tiles.reshape(-1, *tiles.shape[2:])
    wide, narrow, lost = sort_out(np.abs(tiles).sum(axis=2), budgets.ravel())
    errors = np.array(in_cells) + lost.reshape(len(integrals), -1, 2).sum(axis=2).max(axis=1, keepdims=True)

    records = np.zeros(len(integrals), layout.integral)
    divergent = ~np.isfinite(patch.values).all(axis=0)[np.ix_(integrals, orders)]
    records["error"] = np.where(divergent.any(axis=1), np.nan, errors.max(axis=1))
    for axis, panel in enumerate(patch.frame.panels):
        for edge, powers in enumerate((panel.low_powers, panel.high_powers) if panel else ()):
            records["powers"][:, axis, edge] = np.take(powers, integrals) if powers else 0
    units = np.where(np.repeat(divergent.ravel(), 2), np.nan, budgets.ravel())
    sorted_tiles = Tiles(np.arange(len(tiles)), tiles, places, wide, narrow)
    return assemble(sorted_tiles, units, records.tobytes() + levels_of(errors), layout)


def _tiling(nodes: LowerSet, layout: PatchFormat) -> tuple[Indices, Indices, np.ndarray]:
    """The tile of each term, its slot in that tile, and the places of each tile in the basis.

    Lanes and rows run along the two axes with the highest degrees, which leaves the fewest slots empty.
    """
    order = np.argsort(-nodes.indices.sum(axis=0), kind="stable")
    steps = np.array([LANES, layout.rows, *[1] * (len(order) - 2)])
    corners, inside = np.divmod(nodes.indices[:, order], steps)
    keys = np.ravel_multi_index(tuple(corners.T[::-1]), nodes.counts[order][::-1])
    _, first, tile_of = np.unique(keys, return_index=True, return_inverse=True)
    starts = np.cumsum([0, *(-(-nodes.counts // LANES) * LANES)])
    places = np.zeros((len(first), layout.places), np.uint8)
    places[:, : len(order)] = starts[order] + corners[first] * steps
    return tile_of, inside[:, 1] * LANES + inside[:, 0], places


def _cell_errors(fit: PatchFit) -> Floats:
    """The error of interpolation in each cell, which is a half of every range.

    A cell has few checks of its own, so each is taken to miss like the worst of the patch, at its least size.
    """
    shell, missed, least = fit.shell, fit.missed, fit.sizes
    for axis, count in (pair for pair in enumerate(shell.shape) if pair[1] > 1):
        halves = np.array([range(count // 2 + 1), range(count // 2, count)])
        shell, missed = (errors.take(halves, axis).max(axis + 1) for errors in (shell, missed))
        least = least.take(halves, axis).min(axis + 1)
    return np.maximum(PatchFit.bound(2 * shell, missed), fit.estimate * least).ravel()
