"""The loops that find points and sum packed patches. reader/ does the same in C.

They are plain Python that Numba can compile: for a few points, running them as they are is quicker
than importing Numba.
"""

import math
from collections.abc import Callable
from functools import cache
from types import FunctionType
from typing import Any

import numpy as np

from gridder.forks import LOADING
from gridder.grids.lookup.cell_errors import CELLS
from gridder.grids.lookup.packing import LANES, LEVELS_PER_OCTAVE

LINEAR, LOGARITHMIC, SQUARE_ROOT = range(3)
PANEL = np.dtype(
    [(name, "<f8") for name in ("low", "high", "anchor", "first", "slope")]
    + [("count", "<u4"), ("scale", "<u2"), ("weighted", "<u2")]
)
"""The Chebyshev polynomials take (u - first)·slope - 1, where u is x, log|x - anchor| or √|x - anchor|."""

EDGE_ROUNDING = 2.0**-50
"""A coordinate that misses the grid by this share of its size is on it: 0.13 + 1e-8 means 0.13000001."""

ON_GRID, OFF_GRID, NOT_A_NUMBER, OFF_SURFACE = range(4)

_POSITIVE = 2**56 - 1
"""Masking an index with this shows the compiler that it does not count from the end."""


@cache
def compiled(loop: Callable[..., None]) -> Callable[..., None]:
    with LOADING:
        from numba import config

        from gridder.grids.lookup import vector_tiles
        from gridder.jit import jit

        if config.DISABLE_JIT:
            return loop
        # The same code, which now calls the vector form.
        names = loop.__globals__ | {"sum_tiles": vector_tiles.sum_tiles}
        return jit(fastmath={"contract"})(FunctionType(loop.__code__, names))


def locate(panels: Any, starts: Any, points: Any, found: Any, patches: Any, states: Any) -> None:
    """For ``points[axis, point]``, find the nearest panel of each axis, their patch, and if it is in them.

    The panels of an axis are ``panels[starts[axis] : starts[axis + 1]]``.
    """
    for point in range(len(patches)):
        patch, state = 0, ON_GRID
        for axis in range(len(starts) - 1):
            x, index, end = points[axis, point], starts[axis], starts[axis + 1]
            count = end - index
            while count > 1:
                half = count >> 1
                index += half * (panels[index + half]["low"] <= x)
                count -= half
            if not panels[index]["low"] <= x <= panels[index]["high"]:
                if index + 1 < end and panels[index + 1]["low"] - x < x - panels[index]["high"]:
                    index += 1
                edge = panels[index]["low"] if x < panels[index]["low"] else panels[index]["high"]
                if not abs(x - edge) <= EDGE_ROUNDING * abs(edge):
                    state = max(state, OFF_GRID if x == x else NOT_A_NUMBER)
            found[axis, point] = index
            patch = patch * (end - starts[axis]) + index - starts[axis]
        patches[point], states[point] = patch, state


def evaluate(
    panels: Any,
    points: Any,
    remainders: Any,
    found: Any,
    sequence: Any,
    offsets: Any,
    memory: Any,
    basis: Any,
    values: Any,
    errors: Any,
    integral_count: int,
    per_integral: int,
    rows: int,
) -> None:
    """Fill ``values[point, series]`` and ``errors[point, integral]``; either may have no columns.

    A coordinate is ``points + remainders``. ``memory`` is the packed patches as bytes, 32-bit words, singles
    and doubles, and ``offsets`` are those of the patches of the points in ``sequence``.
    ``basis`` is room for BASIS_SIZE doubles, and ``rows`` are those of a tile.
    """
    octets, words, singles, doubles = memory
    axis_count, series_count = len(points), integral_count * per_integral
    roots = np.ones(2 * axis_count)
    for step in range(len(sequence)):
        point, patch, start, cell, weighted = sequence[step], int(offsets[step]), 0, 0, False
        for axis in range(axis_count):
            panel = panels[found[axis, point]]
            x, remainder = points[axis, point], remainders[axis, point]
            if not panel["low"] <= x <= panel["high"]:
                x, remainder = min(max(x, panel["low"]), panel["high"]), 0.0
            if panel["scale"] == LINEAR:
                shift = (x - panel["first"]) + remainder
            else:
                distance = abs((x - panel["anchor"]) + remainder)
                shift = math.log(distance) if panel["scale"] == LOGARITHMIC else math.sqrt(distance)
                shift -= panel["first"]
            if panel["weighted"]:
                weighted, width = True, panel["high"] - panel["low"]
                roots[2 * axis] = math.sqrt(max((x - panel["low"]) + remainder, 0.0) / width)
                roots[2 * axis + 1] = math.sqrt(max((panel["high"] - x) - remainder, 0.0) / width)

            # T(k+4) = 2 T(4) T(k) - T(k-4) makes four chains that do not wait for each other.
            t = min(max(shift * panel["slope"] - 1.0, -1.0), 1.0)
            if panel["count"] > 1:
                cell = cell * CELLS + min(int((t + 1.0) * (CELLS / 2)), CELLS - 1)
            t0, t1, t2 = 1.0, t, 2.0 * t * t - 1.0
            t3, t4 = 2.0 * t * t2 - t, 2.0 * t2 * t2 - 1.0
            before0, before1, before2, before3 = t4, t3, t2, t1
            for _ in range((int(panel["count"]) + 3) >> 2):
                basis[start], basis[start + 1], basis[start + 2], basis[start + 3] = t0, t1, t2, t3
                t0, before0 = 2.0 * t4 * t0 - before0, t0
                t1, before1 = 2.0 * t4 * t1 - before1, t1
                t2, before2 = 2.0 * t4 * t2 - before2, t2
                t3, before3 = 2.0 * t4 * t3 - before3, t3
                start += 4

        levels = patch + 16 * (series_count + 1 + integral_count) + cell * integral_count
        for integral in range(integral_count):
            record, weight = patch + 16 * (series_count + 1 + integral), 1.0
            if weighted:
                for edge in range(2 * axis_count):
                    for _ in range(octets[record + 8 + edge]):
                        weight *= roots[edge]
            if errors.shape[1]:
                level = octets[levels + integral] / LEVELS_PER_OCTAVE
                errors[point, integral] = weight * doubles[record >> 3] * 2.0**-level
            if not values.shape[1]:
                continue
            for series in range(integral * per_integral, (integral + 1) * per_integral):
                entry, wide, narrow = ((patch >> 2) + 4 * series) & _POSITIVE, 0.0, 0.0
                first, middle, end = patch + words[entry], patch + words[entry + 1], patch + words[entry + 4]
                if first < end:
                    wide = sum_tiles(doubles, octets, first >> 3, middle >> 3, rows, basis)
                    narrow = sum_tiles(singles, octets, middle >> 2, end >> 2, rows, basis)
                values[point, series] = weight * (wide + narrow * doubles[(entry >> 1) + 1])


def sum_tiles(terms: Any, octets: Any, first: int, end: int, rows: int, basis: Any) -> float:
    """The tiles in ``terms[first:end]``, which may end in padding. ``octets`` is the same memory as bytes."""
    total, count = 0.0, rows * LANES
    for tile in range(first, end - count, count + 1):
        at = terms.itemsize * (tile + count)
        k, r, third = octets[at : at + 3]
        b0, b1, b2, b3 = basis[k : k + LANES]
        for row in range(rows):
            c0, c1, c2, c3 = terms[tile + row * LANES : tile + (row + 1) * LANES]
            total += (c0 * b0 + c1 * b1 + c2 * b2 + c3 * b3) * basis[r + row] * basis[third]
    return total
