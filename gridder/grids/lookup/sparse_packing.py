"""A sparse patch is packed as a table of its pieces, each of which has the bytes of a patch (packing.py)."""

from collections.abc import Sequence

import numpy as np

from gridder.grids.lookup.cell_errors import DOUBLE_ROUNDING
from gridder.grids.lookup.packing import LOSS_MARGIN, Tiles, assemble, budget_of, levels_of, sort_out
from gridder.grids.lookup.patch_format import LANES, MOST_AXES, PIECE, PatchFormat, with_table
from gridder.grids.store.axes import Floats
from gridder.grids.store.lower_set import DEGREES, Indices
from gridder.grids.store.sparse_patch import PatchFrame, Piece, SparsePatch


def pack_sparse_patch(
    patch: SparsePatch, integrals: Sequence[int], orders: Sequence[int], loss: float, layout: PatchFormat
) -> bytes:
    """Pack some integrals and orders. ``loss`` is as for ``pack_patch``."""
    table, ranges = np.zeros(len(patch.pieces), PIECE), patch.frame.ranges
    table["low"], table["high"] = -1, 1
    for row, piece in zip(table, patch.pieces, strict=True):
        for key, own in zip(
            ("low", "high", "chosen", "first", "slope"), (*piece.box, *piece.variables), strict=True
        ):
            row[key][ranges] = own
    return with_table(
        table, [_packed(patch.frame, own, integrals, orders, loss, layout) for own in patch.pieces]
    )


def _packed(
    frame: PatchFrame,
    piece: Piece,
    integrals: Sequence[int],
    orders: Sequence[int],
    loss: float,
    layout: PatchFormat,
) -> bytes:
    series = (2 * np.array(orders)[:, None] + np.arange(2)).ravel()
    terms, count = piece.terms[:, integrals], len(integrals)
    tile_of, slots, places = _tiling(frame, piece.degrees, layout)
    tiles: Floats = np.zeros((count * len(series), len(places), layout.rows * LANES))
    tiles[:, tile_of, slots] = terms[:, :, series].reshape(len(terms), -1).T
    budgets = np.repeat(budget_of(piece.sizes[integrals][:, None], loss), len(series))
    wide, narrow, lost = sort_out(np.abs(tiles).sum(axis=2), budgets)
    rounding = 8 * DOUBLE_ROUNDING * np.abs(terms).sum(axis=0).max(axis=1)
    errors = (
        piece.errors[integrals] + rounding + LOSS_MARGIN * lost.reshape(count, -1, 2).sum(axis=2).max(axis=1)
    )

    records, divergent = np.zeros(count, layout.integral), piece.divergent[np.ix_(integrals, orders)]
    records["error"] = np.where(divergent.any(axis=1), np.nan, errors)
    for exponents, (axis, panel) in zip(piece.exponents, frame.panels.items(), strict=True):
        records["exponents"][:, axis] = exponents[integrals]
        for edge, powers in enumerate((panel.low_powers, panel.high_powers)):
            records["powers"][:, axis, edge] = np.take(powers, integrals) if powers else 0
    units = np.where(np.repeat(divergent.ravel(), 2), np.nan, budgets)
    sorted_tiles = Tiles(np.arange(len(tiles)), tiles, places, wide, narrow)
    return assemble(sorted_tiles, units, records.tobytes() + levels_of(errors[:, None]), layout)


def _tiling(frame: PatchFrame, own: Indices, layout: PatchFormat) -> tuple[Indices, Indices, np.ndarray]:
    """The tile of each term, its slot in that tile, and the places of each tile in the basis.

    Lanes and rows run along the two axes with the highest degrees, which leaves the fewest slots empty.
    """
    degrees = np.zeros((len(own), len(frame.axes)), np.intp)
    degrees[:, frame.ranges] = own
    order = np.argsort(-degrees.sum(axis=0), kind="stable")
    steps = np.array([LANES, layout.rows, *[1] * (len(order) - 2)])
    corners, inside = np.divmod(degrees[:, order], steps)
    corners, tile_of = np.unique(corners[:, ::-1], axis=0, return_inverse=True)
    starts = np.cumsum([0, *(DEGREES if axis.panels else LANES for axis in frame.axes)])
    places = np.zeros((len(corners), MOST_AXES), np.uint8)
    places[:, : len(order)] = starts[order] + corners[:, ::-1] * steps
    return tile_of.ravel(), inside[:, 1] * LANES + inside[:, 0], places
