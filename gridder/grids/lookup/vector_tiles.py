"""The sum over the tiles of a series. A tile's four lanes are one vector, which Numba would not find."""

from typing import Any

from llvmlite import ir

from gridder.grids.lookup.packing import LANES
from gridder.jit import intrinsic, kernel
from gridder.jit.instructions import FLOAT, INT, Buffer, broadcast

_VECTOR = ir.VectorType(FLOAT, LANES)
_FUSED = ("contract",)


@kernel(forceinline=True)
def sum_tiles(terms: Any, first: int, end: int, rows: int, basis: Any) -> Any:
    """The tiles in ``terms[first:end]``, which may end in padding."""
    total, count, tile = _spread(0.0), rows * LANES, first
    while tile < end - count:
        k, r, third = _indices(terms, tile + count)
        down = _product(_lanes(terms, tile), _spread(basis[r]))
        if rows == 2:
            down = _sum(down, _product(_lanes(terms, tile + LANES), _spread(basis[r + 1])))
        total = _sum(total, _product(_product(down, _spread(basis[third])), _lanes(basis, k)))
        tile += count + 1
    return _sum_of_lanes(total)


@intrinsic
def _indices(builder: Any, terms: Buffer, index: Any) -> Any:
    """The first three bytes of the term that ends a tile, which are places in the basis."""
    octets = terms.at(builder, index, ir.IntType(8))
    return tuple(builder.zext(builder.load(builder.gep(octets, [INT(n)])), INT) for n in range(3))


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
