"""Multi-limb arithmetic, total + a·b, on eight numbers at once, as intrinsics.

A number is a tuple of limbs, the unevaluated sum of doubles that each add 53 bits. A limb is one LLVM
vector, so the instructions are vector FMAs by construction. The tuple's length is part of its type:
the code that uses these functions is compiled once for each number of limbs.
"""

from functools import reduce
from typing import Any

from llvmlite import ir

from gridder.jit import intrinsic
from gridder.jit.instructions import FLOAT, INT, Buffer, broadcast, call, call_apart, give_back
from gridder.solver.chebyshev.limbs import LANES

Real = tuple[Any, ...]
SINGLE = (0,)
"""The ``like`` of one plain vector."""

_VECTOR = ir.VectorType(FLOAT, LANES)
EXPONENT_BITS = 0x7FF << 52
_MOST_INLINED_LIMBS = 3
"""Longer numbers are multiplied by a call, since copies of that code would make compilation slow."""


def constant(value: float) -> ir.Constant:
    return ir.Constant(_VECTOR, [value] * LANES)


def in_all_lanes(builder: Any, x: Any) -> Any:
    return broadcast(builder, x, LANES)


def fma(builder: Any, a: Any, b: Any, c: Any) -> Any:
    return call(builder, f"llvm.fma.v{LANES}f64", _VECTOR, a, b, c)


def two_sum(builder: Any, a: Any, b: Any) -> tuple[Any, Any]:
    """Knuth's sum and its exact rounding error."""
    total = builder.fadd(a, b)
    from_b = builder.fsub(total, a)
    return total, builder.fadd(builder.fsub(a, builder.fsub(total, from_b)), builder.fsub(b, from_b))


def _multiply_add(builder: Any, total: Real, a: Real, b: Real) -> Real:
    """The sum total + a·b, where a may be shorter. Each level but the last is exact, and hands errors on."""
    result, last = [], len(total) - 1
    carries: list[Any] = []
    for level in range(last):
        terms, carries, running = carries, [], total[level]
        for k in range(min(level + 1, len(a))):
            product = builder.fmul(a[k], b[level - k])
            terms.append(product)
            carries.append(fma(builder, a[k], b[level - k], builder.fneg(product)))
        for term in terms:
            running, error = two_sum(builder, running, term)
            carries.append(error)
        result.append(running)
    rest = carries[0]
    for k in range(len(a)):
        rest = fma(builder, a[k], b[last - k], rest)
    for carry in carries[1:]:
        rest = builder.fadd(rest, carry)
    return *result, builder.fadd(total[last], rest)


def _normalise(builder: Any, number: Real) -> Real:
    """Normalise a number. Each sweep lifts it by one limb where the leading ones have cancelled."""
    limbs = list(number)
    for _ in range(len(limbs) - 1):
        for k in range(len(limbs) - 1):
            limbs[k], limbs[k + 1] = two_sum(builder, limbs[k], limbs[k + 1])
    return tuple(limbs)


def _is_zero(builder: Any, number: Real) -> Any:
    """Whether a number is zero in all lanes."""
    masks = (builder.fcmp_unordered("!=", limb, constant(0.0)) for limb in number)
    lanes = ir.IntType(LANES)
    return builder.icmp_unsigned("==", builder.bitcast(reduce(builder.or_, masks), lanes), lanes(0))


def _multiply_add_apart(builder: Any, total: Real, a: Real, b: Real) -> None:
    # On the real axis most numbers are real or imaginary, and most constants fit in one limb.
    with builder.if_then(builder.or_(_is_zero(builder, a), _is_zero(builder, b))):
        give_back(builder, total)
    with builder.if_then(_is_zero(builder, a[1:])):
        give_back(builder, _multiply_add(builder, total, a[:1], b))
    give_back(builder, _multiply_add(builder, total, a, b))


def _normalise_apart(builder: Any, number: Real) -> None:
    give_back(builder, _normalise(builder, number))


@intrinsic
def multiply_add(builder: Any, total: Real, a: Real, b: Real) -> Real:
    """The sum total + a·b. The factors must be normalised; the total need not be, and the result is not."""
    if len(a) <= _MOST_INLINED_LIMBS:
        return _multiply_add(builder, total, a, b)
    return call_apart(builder, _multiply_add_apart, total, a, b)


@intrinsic
def normalise(builder: Any, number: Real) -> Real:
    """The same number in limbs that fall off in size."""
    if len(number) <= _MOST_INLINED_LIMBS:
        return _normalise(builder, number)
    return call_apart(builder, _normalise_apart, number)


def _vector_at(builder: Any, array: Buffer, offset: Any, k: int) -> Any:
    return array.at(builder, builder.add(offset, INT(k * LANES)), _VECTOR, LANES)


@intrinsic
def load(builder: Any, array: Buffer, offset: Any, like: Real) -> Real:
    """Read as many consecutive vectors as ``like`` is long, from a flat offset."""
    return tuple(builder.load(_vector_at(builder, array, offset, k), align=8) for k in range(len(like)))


@intrinsic
def store(builder: Any, array: Buffer, offset: Any, number: Real) -> None:
    for k, vector in enumerate(number):
        builder.store(vector, _vector_at(builder, array, offset, k), align=8)


@intrinsic
def spread(builder: Any, array: Buffer, offset: Any, stride: Any, like: Real) -> Real:
    """Read one number, whose limbs lie ``stride`` apart, into all lanes."""
    places = (builder.add(offset, builder.mul(stride, INT(k))) for k in range(len(like)))
    return tuple(in_all_lanes(builder, builder.load(array.at(builder, place))) for place in places)


@intrinsic
def add_to_lanes(builder: Any, lanes: Buffer, x: Any) -> None:
    place = _vector_at(builder, lanes, INT(0), 0)
    builder.store(builder.fadd(builder.load(place, align=8), in_all_lanes(builder, x)), place, align=8)


@intrinsic
def zero(builder: Any, like: Real) -> Real:
    return (constant(0.0),) * len(like)


@intrinsic
def one(builder: Any, like: Real) -> Real:
    return constant(1.0), *[constant(0.0)] * (len(like) - 1)


@intrinsic
def negate(builder: Any, number: Real) -> Real:
    return tuple(builder.fneg(limb) for limb in number)


@intrinsic
def magnitudes(builder: Any, numbers: Real) -> Real:
    """The absolute values of plain doubles."""
    return tuple(call(builder, f"llvm.fabs.v{LANES}f64", _VECTOR, number) for number in numbers)


@intrinsic
def halve(builder: Any, number: Real) -> Real:
    return tuple(builder.fmul(limb, constant(0.5)) for limb in number)


@intrinsic
def rough_reciprocal(builder: Any, number: Real) -> Real:
    return builder.fdiv(constant(1.0), number[0]), *[constant(0.0)] * (len(number) - 1)


@intrinsic
def in_units_of(builder: Any, number: Real, re: Real, im: Real) -> Real:
    """A number over a power of two that is about the size of re + i·im. This is exact."""
    words = ir.VectorType(INT, LANES)
    mask = ir.Constant(words, [EXPONENT_BITS] * LANES)
    a, b = (builder.bitcast(builder.and_(builder.bitcast(p[0], words), mask), _VECTOR) for p in (re, im))
    factor = builder.fdiv(constant(1.0), builder.select(builder.fcmp_ordered(">", a, b), a, b))
    return tuple(builder.fmul(limb, factor) for limb in number)


@intrinsic
def rough_multiply_add(builder: Any, totals: Real, factor: Real, terms: Real) -> Real:
    """The sums totals[k] + factor·terms[k] in plain doubles. The tuples hold numbers, not limbs."""
    return tuple(fma(builder, factor[0], term, total) for term, total in zip(terms, totals, strict=True))
