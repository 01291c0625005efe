"""A packed patch holds truncated Chebyshev series, in the bytes that Python and C both evaluate.

A lookup is bound by memory, so a patch keeps few bytes. Each real or imaginary part of a coefficient is
a series of its own. Its terms come in tiles: four neighbours along one axis, in one or two rows along
another. The smallest tiles are dropped, the next are rounded to single precision, and the sum of all that
is lost stays within a budget.

    entries     (series + 1) x ENTRY: the byte offsets of a series' tiles, and the unit of its narrow ones
    integrals   a record for each: its largest error, and the powers with which it vanishes at the edges
    levels      bytes [cell, integral], padded to 8: the error in a cell is the largest · 2^(-level/8)
    tiles       for each series, its wide tiles and then its narrow ones, padded to 8 bytes

A tile adds  Σ_rk c[r, k] · B[at[0] + k] · B[at[1] + r] · B[at[2]].  The basis B holds T_0, T_1, ... for one
axis after the other, each padded to a whole tile. With more than three axes B[at[3]] · B[at[4]] follow.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gridder.grids.lookup.cell_errors import (
    DOUBLE_ROUNDING,
    along,
    inherited_errors,
    interpolation_errors,
    least_in_cells,
)
from gridder.grids.lookup.patch_format import ENTRY, LANES, LEVELS_PER_OCTAVE, PatchFormat

LOSS_MARGIN = 2
"""The factor by which a stated error exceeds what packing loses. In a corner, all that is lost adds up."""

_SINGLE_ROUNDING = 2.0**-24
_LEAST_STATED = 0.5
"""This share of the loss is always stated, for singularities that are too weak to show in the last terms."""


def tile_rows(ranges: int) -> int:
    """The number of rows in a tile, if a grid interpolates along so many axes."""
    return 2 if ranges > 1 else 1


@dataclass(frozen=True)
class PatchSide:
    """A side describes the panel that a patch spans on one axis."""

    fit: np.ndarray
    """The matrix that takes values at the nodes to Chebyshev coefficients."""
    weights: np.ndarray
    """The factor that is taken out before interpolation, as [integral, node]."""
    powers: np.ndarray
    """The powers of the square roots in that factor, as [integral, low or high edge]."""


class Tiles(NamedTuple):
    """The tiles of the series that are not zero."""

    series: np.ndarray
    terms: np.ndarray
    """The terms as [series, tile, row and lane]."""
    places: np.ndarray
    """The places of each tile in the basis."""
    wide: np.ndarray
    """Whether each [series, tile] is kept in double precision."""
    narrow: np.ndarray


def pack_patch(
    values: np.ndarray,
    errors: np.ndarray,
    sides: Sequence[PatchSide],
    orders: Sequence[int],
    loss: float,
    layout: PatchFormat,
) -> bytes:
    """Pack some ``orders`` of ``values[integral, order, *nodes]``, with ``errors[integral, *nodes]``.

    ``loss`` is what may be lost of an integral, relative to its smallest size on the patch. An integral's
    series do not depend on which others are packed with it, so a selection gives the same numbers.
    """
    count, nodes = len(values), values.shape[2:]
    integrals = np.zeros(count, layout.integral)
    for axis, side in enumerate(sides):
        integrals["powers"][:, axis] = side.powers
        if side.powers.any():
            weights = side.weights.reshape(count, *[1] * axis, -1, *[1] * (len(nodes) - axis - 1))
            values, errors = values / weights[:, None], errors / weights
    finite = np.isfinite(values).reshape(*values.shape[:2], -1).all(axis=2)
    if not finite.all():
        values = np.where(finite.reshape(*finite.shape, *[1] * len(nodes)), values, 0)
    budget = np.repeat(_budgets(values, sides, loss), 2 * len(orders))
    parts = np.stack([values.real[:, orders], values.imag[:, orders]], axis=2).reshape(-1, *nodes)

    used = np.flatnonzero(parts.reshape(len(parts), -1).any(axis=1))
    terms = parts[used]
    for axis, side in enumerate(sides):
        terms = along(side.fit, terms, axis + 1)
    tiles, places = _tiles(terms, layout.rows)
    wide, narrow, lost = sort_out(np.einsum("stk->st", np.abs(tiles)), budget[used])

    in_cells = inherited_errors(errors, [side.fit for side in sides])
    in_cells += _LEAST_STATED * loss * least_in_cells(np.abs(values).max(axis=1))
    series_errors = np.zeros((len(parts), in_cells.shape[1]))
    series_errors[used] = LOSS_MARGIN * lost[:, None] + interpolation_errors(terms)
    in_cells += series_errors.reshape(count, len(orders), 2, -1).sum(axis=2).max(axis=1)
    integrals["error"] = in_cells.max(axis=1)
    divergent = ~finite[:, orders]
    integrals["error"][divergent.any(axis=1)] = np.nan
    # Every series is multiplied by its unit, so NaN there marks a coefficient that has no value.
    units = np.where(np.repeat(divergent.ravel(), 2), np.nan, budget)
    records = integrals.tobytes() + levels_of(in_cells)
    return assemble(Tiles(used, tiles, places, wide, narrow), units, records, layout)


def _budgets(values: np.ndarray, sides: Sequence[PatchSide], loss: float) -> np.ndarray:
    for axis, side in enumerate(sides, start=2):
        # An integral is often smallest on an edge, where there are no nodes.
        edges = np.polynomial.chebyshev.chebvander([-1, 1], len(side.fit) - 1) @ side.fit
        values = np.concatenate([values, along(edges, values, axis)], axis=axis)
    return budget_of(np.abs(values).max(axis=1).reshape(len(values), -1), loss)


def budget_of(sizes: np.ndarray, loss: float) -> np.ndarray:
    """The error that each integral may gain, from its sizes [integral, place].

    It is a power of two, so that no rounding depends on its last bits.
    """
    budget = np.maximum(loss * sizes.min(axis=1), DOUBLE_ROUNDING / 4 * sizes.max(axis=1))
    return np.ldexp(0.5, np.frexp(np.maximum(budget, np.finfo(float).tiny))[1])


def levels_of(in_cells: np.ndarray) -> bytes:
    """The levels of the errors [integral, cell], which are rounded up."""
    with np.errstate(divide="ignore", invalid="ignore"):
        octaves = np.log2(in_cells.max(axis=1) / in_cells.T)
    levels = (
        np.nan_to_num(LEVELS_PER_OCTAVE * octaves.clip(0, 255 / LEVELS_PER_OCTAVE)).astype(np.uint8).tobytes()
    )
    return levels + bytes(-len(levels) % 8)


def _tiles(terms: np.ndarray, rows: int) -> tuple[np.ndarray, np.ndarray]:
    """The terms as [series, tile, row and lane], and each tile's three places in the basis."""
    nodes = terms.shape[1:]
    starts = np.cumsum([0, *(-(-count // LANES) * LANES for count in nodes)])
    # Lanes run along the last axis that has several terms: a grid's later axes are those that all its
    # integrals depend on. Rows run along the one before.
    order = sorted(range(len(nodes)), key=lambda axis: nodes[axis] > 1)
    absent = 3 - len(nodes)
    # Place 0 holds T_0 = 1, which serves the axes that a grid lacks.
    counts, firsts = [1] * absent + [nodes[axis] for axis in order], [0] * absent + [*starts[order]]
    ranges = [
        first + np.arange(0, count, step)
        for first, count, step in zip(firsts, counts, (1, rows, LANES), strict=True)
    ]
    outer, down, across = map(len, ranges)
    padded = np.zeros((len(terms), outer, down * rows, across * LANES))
    padded[:, :, : counts[1], : counts[2]] = terms.transpose(0, *np.add(order, 1)).reshape(
        len(terms), *counts
    )
    tiles = padded.reshape(len(terms), outer, down, rows, across, LANES).swapaxes(3, 4)
    places = np.stack(np.meshgrid(*ranges, indexing="ij")[::-1], axis=-1).reshape(-1, 3).astype(np.uint8)
    return tiles.reshape(len(terms), len(places), rows * LANES), places


def sort_out(sizes: np.ndarray, budget: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The tiles that stay wide, those that become narrow, and a bound on what each series loses.

    A real and an imaginary part share a budget, and each spends it on dropping and on rounding.
    """
    rising = np.argsort(sizes, axis=1, kind="stable")
    running = np.empty_like(sizes)
    np.put_along_axis(running, rising, np.take_along_axis(sizes, rising, axis=1).cumsum(axis=1), axis=1)
    dropped = running <= 0.5 * budget[:, None]
    wide = running * _SINGLE_ROUNDING > 0.2 * budget[:, None]
    narrow = ~(dropped | wide)
    return wide, narrow, (sizes * dropped).sum(axis=1) + _SINGLE_ROUNDING * (sizes * narrow).sum(axis=1)


def assemble(sorted_tiles: Tiles, units: np.ndarray, records: bytes, layout: PatchFormat) -> bytes:
    """The bytes of a patch. ``records`` are those of the integrals and the levels."""
    used, tiles, places, wide, narrow = sorted_tiles
    wide_tile, narrow_tile = layout.wide_tile, layout.narrow_tile
    lengths = np.zeros((len(units) + 1, 2), np.int64)
    lengths[used, 0] = wide.sum(axis=1) * wide_tile.itemsize
    lengths[used, 1] = -(-narrow.sum(axis=1) * narrow_tile.itemsize // 8) * 8
    table_size = len(lengths) * ENTRY.itemsize
    starts = (table_size + len(records) + lengths.cumsum()).reshape(-1, 2) - lengths

    words = np.zeros(starts[-1, 1] // 4, np.uint32)
    entries = words[: table_size // 4].view(ENTRY)
    entries["wide"], entries["narrow"], entries["unit"][:-1] = starts[:, 0], starts[:, 1], units
    words[table_size // 4 : starts[0, 0] // 4] = np.frombuffer(records, np.uint32)
    for column, (chosen, kind) in enumerate([(wide, wide_tile), (narrow, narrow_tile)]):
        series, tile = np.nonzero(chosen)
        packed = np.zeros(len(series), kind)
        packed["c"] = tiles[series, tile] / (units[used[series], None] if kind is narrow_tile else 1)
        packed["at"][:, : layout.places] = places[tile]
        width = kind.itemsize // 4
        first = starts[used[series], column] // 4 + width * (chosen.cumsum(axis=1)[series, tile] - 1)
        words[first[:, None] + np.arange(width)] = packed.view(np.uint32).reshape(-1, width)
    return words.tobytes()
