"""The integral S·y at many limbs, in fixed point: x = Σ_k x_k, with x_k a multiple of 2^(-20(k + 1)).

Products of such digits, and their sums over all nodes, are exact in doubles. So each costs one FMA, where a
product of limbs costs dozens. The nodes j and j' = n - 1 - j mirror each other, which halves the work:

    (S y)_k = T + A_k + B_k,   (S y)_k' = T - A_k + B_k,   A = E·(y_j + y_j'),   B = O·(y_j - y_j')

with T half of the whole integral.
"""

from typing import Any, NamedTuple

import numpy as np

from gridder.jit import intrinsic, kernel
from gridder.jit.instructions import FLOAT, INT, Buffer
from gridder.jit.machine import processor
from gridder.solver.chebyshev.complex_lanes import Array, Limbs, unknown_size
from gridder.solver.chebyshev.lanes import (
    EXPONENT_BITS,
    Real,
    constant,
    fma,
    in_all_lanes,
    load,
    normalise,
    spread,
    store,
    two_sum,
    zero,
)
from gridder.solver.chebyshev.limbs import LANES, LIMB_BITS, aligned

LEAST_LIMBS = 3
"""Digits need this many limbs: with fewer, the way to and from them costs most of what they save."""

DIGIT_BITS = 20
"""A sum has up to 2¹³ products of two digits, and must fit in 53 bits."""
_SPARE_BITS = 16
"""Spare bits cover the products that are left out, and weights far below 1."""
_SMALLEST_UNIT = 2.0**-1000


class FoldedRule(NamedTuple):
    weights: np.ndarray
    """The weights [E or O, block, j, digit, lane] of the first half of the nodes, then the extra block."""
    digits: np.ndarray
    """The room for y and then for S·y, as [block, digit, lane]."""
    folded: np.ndarray
    """The room for the folded values, as [sum or difference, j, digit]."""
    sums: np.ndarray
    """The room for the two sums, as [A or B, block, digit, lane]."""


def folded_rule(matrix: np.ndarray) -> FoldedRule:
    """Fold S, given as [node and then extra row, j, limb]. The first extra row is the whole integral."""
    _, nodes, limbs = matrix.shape
    half, count, blocks = nodes // 2, _digit_count(limbs), -(-nodes // (2 * LANES)) + 1
    weights = aligned(2, blocks, half, count, LANES)
    if limbs >= LEAST_LIMBS:
        rest = np.concatenate([matrix[: (blocks - 1) * LANES], matrix[nodes:]]) / 2
        digits = np.stack([_take_digit(rest, k).sum(axis=-1) for k in range(count)], axis=-1)
        left, right = digits[:, :half], digits[:, : half - 1 : -1]
        folded = np.stack([left + right, left - right])
        folded[0, : -LANES + 1] -= left[-LANES]
        for k in range(count - 1, 0, -1):
            folded[..., k - 1] += _take_digit(folded[..., k], k - 1)
        weights[:] = folded.reshape(2, blocks, LANES, half, count).transpose(0, 1, 3, 4, 2)
    rooms = (
        aligned(nodes // LANES + 1, count, LANES),
        aligned(2, half, count),
        aligned(2, blocks, count, LANES),
    )
    return FoldedRule(weights, *rooms)


def _digit_count(limbs: int) -> int:
    return -(-(LIMB_BITS * limbs + _SPARE_BITS) // DIGIT_BITS)


def _rounder(digit: int) -> float:
    """The constant whose addition and subtraction round a number to a multiple of a digit's unit."""
    return 1.5 * 2.0 ** (52 - DIGIT_BITS * (digit + 1))


def _take_digit(rest: np.ndarray, digit: int) -> np.ndarray:
    taken = (rest + _rounder(digit)) - _rounder(digit)
    rest -= taken
    return taken


@kernel
def add_integral(solution: Array, row: int, integrand: int, rule: FoldedRule, part: int, like: Limbs) -> None:
    """Add S·solution[integrand] to solution[row], for the real or the imaginary part of the values."""
    size, depth, width = unknown_size(like), solution.shape[1], rule.digits.shape[1] * LANES
    largest, is_zero = _SMALLEST_UNIT, True
    for block in range(depth - 1):
        for lane in range(LANES):
            lead = solution[integrand, block, part, 0, lane]
            largest, is_zero = max(largest, abs(lead)), is_zero and lead == 0
    if is_zero:
        return
    unit = 4 * _leading_bit(largest)
    for block in range(depth - 1):
        number = load(solution, (integrand * depth + block) * size + part * size // 2, like)
        store(rule.digits, block * width, _to_digits(number, 1 / unit))
    _multiply(rule, _to_digits(zero(like), unit))
    for block in range(depth):
        place = (row * depth + block) * size + part * size // 2
        digits = load(rule.digits, block * width, _to_digits(zero(like), unit))
        store(solution, place, normalise(_add_digits(load(solution, place, like), digits, unit)))


@kernel
def _multiply(rule: FoldedRule, like: Real) -> None:
    """Replace y by S·y in ``rule.digits``. ``like`` has as many digits."""
    weights, digits, folded, sums = rule
    half, blocks = folded.shape[1], sums.shape[1]
    for j in range(half):
        (block, lane), (mirror, back) = divmod(j, LANES), divmod(2 * half - 1 - j, LANES)
        for k in range(len(like)):
            folded[0, j, k] = digits[block, k, lane] + digits[mirror, k, back]
            folded[1, j, k] = digits[block, k, lane] - digits[mirror, k, back]
    for parity in range(2):
        for block in range(blocks):
            store(sums[parity, block], 0, _columns(weights[parity, block], folded[parity], half, like))
    for k in range(len(like)):
        middle = sums[0, -1, k, 0]
        for j in range(half):
            (block, lane), (mirror, back) = divmod(j, LANES), divmod(2 * half - 1 - j, LANES)
            digits[block, k, lane] = middle + sums[1, block, k, lane] + sums[0, block, k, lane]
            digits[mirror, k, back] = middle + sums[1, block, k, lane] - sums[0, block, k, lane]
        for lane in range(LANES):
            digits[-1, k, lane] = sums[0, -1, k, lane] + sums[1, -1, k, lane] if lane else 2 * middle


@intrinsic
def _leading_bit(builder: Any, x: Any) -> Any:
    return builder.bitcast(builder.and_(builder.bitcast(x, INT), INT(EXPONENT_BITS)), FLOAT)


@intrinsic
def _to_digits(builder: Any, number: Real, factor: Any) -> Real:
    """The digits of factor·number, which must be normalised and below ½. The factor is a power of 2."""
    digits, factor = [constant(0.0)] * _digit_count(len(number)), in_all_lanes(builder, factor)
    for level, limb in enumerate(number):
        rest = builder.fmul(limb, factor)
        for k in range(max(level * LIMB_BITS // DIGIT_BITS - 1, 0), len(digits)):
            taken = builder.fsub(builder.fadd(rest, constant(_rounder(k))), constant(_rounder(k)))
            rest, digits[k] = builder.fsub(rest, taken), builder.fadd(digits[k], taken)
    return tuple(digits)


@intrinsic
def _add_digits(builder: Any, total: Real, digits: Real, factor: Any) -> Real:
    """The sum total + factor·Σ digits, not normalised."""
    limbs, factor = list(total), in_all_lanes(builder, factor)
    for digit in digits:
        carry = builder.fmul(digit, factor)
        for level in range(len(limbs) - 1):
            limbs[level], carry = two_sum(builder, limbs[level], carry)
        limbs[-1] = builder.fadd(limbs[-1], carry)
    return tuple(limbs)


@intrinsic
def _columns(builder: Any, weights: Buffer, values: Buffer, count: Any, like: Real) -> Real:
    """The sums Σ_j Σ_i weights[j, i]·values[j, k - i] for each k, in one loop over j for every few k."""
    columns: list[Any] = []
    # So many columns fit in the registers, with their factors. The sums are exact either way.
    at_once = 12 if "+avx512f" in processor()[2] else 5
    for end in reversed(range(len(like), 0, -at_once)):
        before, loop, after = builder.block, builder.append_basic_block(), builder.append_basic_block()
        builder.branch(loop)
        builder.position_at_end(loop)
        firsts = [INT(0), *[constant(0.0)] * (end - len(columns))]
        j, *totals = changing = [builder.phi(value.type) for value in firsts]
        row = builder.mul(j, INT(len(like)))
        a = load(builder, weights, builder.mul(row, INT(LANES)), like[:end])
        b = spread(builder, values, row, INT(1), like[:end])
        for i in range(end):
            for k in range(max(i, len(columns)), end):
                totals[k - len(columns)] = fma(builder, a[i], b[k - i], totals[k - len(columns)])
        following = [builder.add(j, INT(1)), *totals]
        for variable, first, then in zip(changing, firsts, following, strict=True):
            variable.add_incoming(first, before)
            variable.add_incoming(then, builder.block)
        builder.cbranch(builder.icmp_signed("<", following[0], count), loop, after)
        builder.position_at_end(after)
        columns += totals
    return tuple(columns)
