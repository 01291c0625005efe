"""``kernel.sum_tiles`` with the four lanes of a tile in one vector, which Numba does not find by itself."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from gridder.grids.lookup.packing import LANES

_INDEX = ir.IntType(64)
_VECTOR = ir.VectorType(ir.DoubleType(), LANES)
_FUSED = ("contract",)


@intrinsic
def sum_tiles(_: Any, terms: Any, octets: Any, first: Any, end: Any, rows: Any, basis: Any) -> Any:
    def write(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        values = [
            context.make_array(kind)(context, builder, value).data if isinstance(kind, types.Array) else value
            for kind, value in zip(signature.args, arguments, strict=True)
        ]
        return _sum(builder, terms.dtype.bitwidth // 8, *values)

    return types.float64(terms, octets, types.int64, types.int64, types.int64, basis), write


def _sum(
    builder: Any, size: int, terms: Any, octets: Any, first: Any, end: Any, rows: Any, basis: Any
) -> Any:
    """The arrays are pointers, and a term has ``size`` bytes."""

    def lanes(array: Any, index: Any) -> Any:
        kind = ir.VectorType(array.type.pointee, LANES)
        vector = builder.load(builder.bitcast(builder.gep(array, [index]), kind.as_pointer()), align=4)
        return vector if kind == _VECTOR else builder.fpext(vector, _VECTOR)

    def times_basis(vector: Any, index: Any) -> Any:
        single = builder.insert_element(_VECTOR(None), builder.load(builder.gep(basis, [index])), _INDEX(0))
        spread = builder.shuffle_vector(single, single, ir.VectorType(ir.IntType(32), LANES)(None))
        return builder.fmul(vector, spread, flags=_FUSED)

    total = cgutils.alloca_once_value(builder, _VECTOR(None))
    count = builder.mul(rows, _INDEX(LANES))
    tiles = first, builder.sub(end, count), builder.add(count, _INDEX(1))
    with cgutils.for_range_slice(builder, *tiles) as (tile, _):
        at = builder.gep(octets, [builder.mul(builder.add(tile, count), _INDEX(size))])
        k, r, third = (builder.zext(builder.load(builder.gep(at, [_INDEX(n)])), _INDEX) for n in range(3))
        down = cgutils.alloca_once_value(builder, times_basis(lanes(terms, tile), r))
        with builder.if_then(builder.icmp_signed("==", rows, _INDEX(2))):
            second = times_basis(lanes(terms, builder.add(tile, _INDEX(LANES))), builder.add(r, _INDEX(1)))
            builder.store(builder.fadd(builder.load(down), second, flags=_FUSED), down)
        whole = builder.fmul(times_basis(builder.load(down), third), lanes(basis, k), flags=_FUSED)
        builder.store(builder.fadd(builder.load(total), whole, flags=_FUSED), total)
    a, b, c, d = (builder.extract_element(builder.load(total), _INDEX(lane)) for lane in range(LANES))
    return builder.fadd(builder.fadd(a, c), builder.fadd(b, d))
