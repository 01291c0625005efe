"""The sum over the tiles of a series. A tile's four lanes are one vector, which Numba would not find."""

from typing import Any

from llvmlite import ir

from gridder.grids.lookup.patch_format import LANES
from gridder.jit import intrinsic, kernel
from gridder.jit.instructions import FLOAT, INT, Buffer, broadcast

_VECTOR = ir.VectorType(FLOAT, LANES)
_FUSED = ("contract",)

TileShape = tuple[int, int, int]
"""The rows of a tile, the places in the basis that it names, and the number of terms that these take up."""


@kernel(forceinline=True)
def sum_tiles(terms: Any, first: int, end: int, shape: TileShape, basis: Any) -> Any:
    """The tiles in ``terms[first:end]``, which may end in padding."""
    rows, places, trailer = shape
    total, count, tile = _spread(0.0), rows * LANES, first
    while tile <= end - count - trailer:
        at = tile + count
        r, factor = _place(terms, at, 1), basis[_place(terms, at, 2)]
        if places > 3:
            factor *= basis[_place(terms, at, 3)] * basis[_place(terms, at, 4)]
        down = _product(_lanes(terms, tile), _spread(basis[r]))
        if rows == 2:
            down = _sum(down, _product(_lanes(terms, tile + LANES), _spread(basis[r + 1])))
        total = _sum(total, _product(_product(down, _spread(factor)), _lanes(basis, _place(terms, at, 0))))
        tile = at + trailer
    return _sum_of_lanes(total)


@intrinsic
def _place(builder: Any, terms: Buffer, index: Any, byte: Any) -> Any:
    """One of the bytes that end a tile, which are places in the basis."""
    return builder.zext(builder.load(builder.gep(terms.at(builder, index, ir.IntType(8)), [byte])), INT)


@intrinsic
def _lanes(builder: Any, array: Buffer, index: Any) -> Any:
    """Four singles or doubles, as doubles."""
    kind = ir.VectorType(array.data.type.pointee, LANES)
    vector = builder.load(array.at(builder, index, kind, LANES), align=4)
    return vector if kind == _VECTOR else builder.fpext(vector, _VECTOR)


@intrinsic
def _spread(builder: Any, x: Any) -> Any:
    return broadcast(builder, x, LANES)


@intrinsic
def _product(builder: Any, a: Any, b: Any) -> Any:
    return builder.fmul(a, b, flags=_FUSED)


@intrinsic
def _sum(builder: Any, a: Any, b: Any) -> Any:
    return builder.fadd(a, b, flags=_FUSED)


@intrinsic
def _sum_of_lanes(builder: Any, vector: Any) -> Any:
    a, b, c, d = (builder.extract_element(vector, INT(lane)) for lane in range(LANES))
    return builder.fadd(builder.fadd(a, c), builder.fadd(b, d))
