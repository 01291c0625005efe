"""Generalised series as values on a circle: f = Σ_m log(x)^m f_m(x), at the nodes x = ρ·exp(2πi·turns·j/n).

Each f_m is a Laurent series in x^(1/turns). Products are formed node by node, and ∫ dx/x term by term, after
a Fourier transform: f_m = Σ_k c_k (x/ρ)^(k/turns). Functions are stored as [m, row, block, re or im, limb
then probe, lane]. Node j is in block j // 8, and term k in block k % blocks.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from flint import acb, arb, ctx, fmpq

from gridder.jit import kernel
from gridder.solver.chebyshev.complex_lanes import (
    Array,
    Limbs,
    Number,
    add_product_unknown,
    add_scaled_unknown,
    load_complex,
    load_unknown,
    spread_complex,
    spread_unknown,
    store_unknown,
    tidy,
    zero_unknown,
)
from gridder.solver.chebyshev.lanes import load, negate, one, spread
from gridder.solver.chebyshev.limbs import LANES, LIMB_BITS, PROBES, aligned, split, split_complex
from gridder.solver.chebyshev.nodal import combine
from gridder.solver.chebyshev.program import Sums

POLES = 6
"""The order of the strongest pole that a series can hold."""
TAIL = 4
"""The highest powers of x. Their size measures both the terms left out and the rounding."""
_DOUBT = 1024.0
"""A new logarithm must exceed its probes by this factor."""
LOGS = 16
"""A function has this many powers of the logarithm. The last one marks a function that has too many."""


class Transform(NamedTuple):
    across_blocks: np.ndarray
    """The weights of the transform across blocks, as [block, block, re or im, limb]."""
    across_lanes: np.ndarray
    """The weights of the transform across lanes, as [block, lane, re or im, limb, lane]."""


class Circle(NamedTuple):
    to_terms: Transform
    to_nodes: Transform
    powers: np.ndarray
    """The power k of each term, as [block, lane]."""
    first_of_tail: int
    inverse_powers: np.ndarray
    """The factor turns/k of each term, or 0 for the constant term, as [block, limb, lane]."""
    counts: np.ndarray
    """The factors -m - 1, and 1/(m + 1) for the constant term alone, as [m, factor, limb, lane]."""
    room: np.ndarray
    """Room for the terms of one function, and for one more row."""


class CircleFunctions(NamedTuple):
    values: np.ndarray
    present: np.ndarray
    """Whether f_m differs from zero, as [m, row]."""


@lru_cache(maxsize=8)
def circle(terms: int, turns: int, limbs: int) -> Circle:
    """The circle that has room for at least so many whole powers from x⁰ on."""
    blocks = -(-(terms + POLES + TAIL) * turns // LANES)
    nodes, block, lane = blocks * LANES, np.arange(blocks), np.arange(LANES)
    term = block[:, None] + blocks * lane
    powers = (term + POLES * turns) % nodes - POLES * turns
    with ctx.workprec(64 * (limbs + 1)):
        balls = [acb(*arb.sin_cos_pi_fmpq(fmpq(2 * j, nodes))[::-1]) for j in range(nodes)]
        roots, shares = split_complex(balls, limbs), split_complex([z / nodes for z in balls], limbs)
    among_blocks, among_lanes = LANES * np.outer(block, block), term[:, None, :] * lane[:, None]
    to_terms = Transform(
        roots[-among_blocks % nodes], np.moveaxis(shares[-among_lanes % nodes], 2, -1).copy()
    )
    to_nodes = Transform(roots[among_blocks % nodes], np.moveaxis(roots[among_lanes % nodes], 1, -1).copy())
    inverses = split((fmpq(turns, k) if k else fmpq(0) for k in powers.ravel().tolist()), limbs)
    counts = np.zeros((LOGS, 2, limbs, LANES))
    counts[:, 0, 0] = -1 - np.arange(LOGS)[:, None]
    counts[:, 1, :, 0] = split((fmpq(1, m + 1) for m in range(LOGS)), limbs)
    return Circle(
        to_terms,
        to_nodes,
        powers,
        nodes - (POLES + TAIL) * turns,
        inverses.reshape(blocks, LANES, limbs).swapaxes(1, 2).copy(),
        counts,
        aligned(LOGS + 1, blocks, 2, limbs + PROBES, LANES),
    )


@kernel
def add_sum(
    functions: CircleFunctions, row: int, coefficients: Array, sums: Sums, index: int, logs: int, like: Limbs
) -> None:
    """Add log(x)^logs times a sum of coefficients·functions to a row."""
    values, present = functions
    for m in range(LOGS - 1):
        is_present = False
        for term in range(sums.bounds[index], sums.bounds[index + 1]):
            is_present |= present[m, sums.terms[term, 1]]
        if is_present:
            shift = min(logs, LOGS - 1 - m)
            base = row if present[m + shift, row] else -1
            combine(values[m + shift], row, base, sums, index, (coefficients, values[m], present[m]), like)
            present[m + shift, row] = True


@kernel
def integrate(
    functions: CircleFunctions,
    row: int,
    start: Array,
    logarithm: Array,
    rule: Circle,
    noise: Array,
    like: Limbs,
) -> None:
    """Replace a row s by the g with x g' = s that is ``start`` at node 0, where log(x) is ``logarithm``."""
    values, present = functions
    terms, count = rule.room, _to_terms(functions, row, rule, noise, like)
    if count and _is_noise(terms[count - 1, 0]):
        residue = abs(terms[count - 1, 0, 0, 0, 0]) + abs(terms[count - 1, 0, 1, 0, 0])
        _shake(terms[count - 1], residue, noise[len(noise) // 2 :])
    elif count:
        _clear(terms[count], like)
        count = min(count + 1, LOGS)
    for m in range(count - 1, -1, -1):
        if m + 1 < count:
            constant = _scaled(_at(terms[m + 1], 0, like), rule.counts[m, 1], _at(terms[m], 0, like), like)
            store_unknown(terms[m + 1, 0], 0, constant)
        for block in range(terms.shape[1]):
            rest = _at(terms[m], block, like)
            if m + 1 < count:
                rest = _tidied(_scaled(rest, rule.counts[m, 0], _at(terms[m + 1], block, like), like))
            store_unknown(
                terms[m, block], 0, _scaled(zero_unknown(like), rule.inverse_powers[block], rest, like)
            )
    if not count:
        _clear(terms[0], like)
    reached = zero_unknown(like)
    for m in range(max(count, 1) - 1, -1, -1):
        _to_nodes(values[m, row], terms[m], rule, like)
        own = spread_unknown(values[m, row], 0, LANES, like)
        reached = _tidied(add_scaled_unknown(own, spread(logarithm, 0, 1, like), reached))
        present[m, row] = True
    constant = _tidied(add_scaled_unknown(spread_unknown(start, 0, 1, like), negate(one(like)), reached))
    for block in range(terms.shape[1]):
        store_unknown(
            values[0, row, block],
            0,
            add_scaled_unknown(_at(values[0, row], block, like), one(like), constant),
        )


@kernel
def read_terms(
    terms: Array,
    total: Array,
    functions: CircleFunctions,
    row: int,
    weights: Array,
    rule: Circle,
    noise: Array,
    like: Limbs,
) -> None:
    """The terms [m, ...] of a row. The lanes of ``total`` add up to their sum with the ``weights``."""
    weighted = zero_unknown(like)
    for m in range(_to_terms(functions, row, rule, noise, like)):
        for block in range(terms.shape[1]):
            store_unknown(terms[m, block], 0, _at(rule.room[m], block, like))
            weighted = _tidied(_scaled(weighted, weights[m, block], _at(terms[m], block, like), like))
    store_unknown(total, 0, weighted)


@kernel
def to_nodes(nodes: Array, terms: Array, rule: Circle, like: Limbs) -> None:
    for row in range(len(terms)):
        _to_nodes(nodes[row], terms[row], rule, like)


@kernel
def _to_terms(functions: CircleFunctions, row: int, rule: Circle, noise: Array, like: Limbs) -> int:
    """Put a row's terms into the circle's room, with their new errors. Return the number of logarithms."""
    count = 0
    for m in range(LOGS):
        count = m + 1 if functions.present[m, row] else count
    for m in range(count):
        terms = rule.room[m]
        if not functions.present[m, row]:
            _clear(terms, like)
            continue
        _mix_blocks(rule.room[-1], functions.values[m, row], rule.to_terms.across_blocks, like)
        _mix_lanes(terms, rule.room[-1], rule.to_terms.across_lanes, like)
        largest = tail = 0.0
        for block in range(len(terms)):
            for lane in range(LANES):
                size = abs(terms[block, 0, 0, lane]) + abs(terms[block, 1, 0, lane])
                largest = max(largest, size)
                tail = max(tail, size) if rule.powers[block, lane] >= rule.first_of_tail else tail
        _shake(terms, tail + largest * 0.5 ** (LIMB_BITS * len(like)), noise[m * len(terms) :])
    return count


@kernel
def _to_nodes(nodes: Array, terms: Array, rule: Circle, like: Limbs) -> None:
    _mix_lanes(rule.room[-1], terms, rule.to_nodes.across_lanes, like)
    _mix_blocks(nodes, rule.room[-1], rule.to_nodes.across_blocks, like)


@kernel
def _mix_blocks(target: Array, source: Array, factors: Array, like: Limbs) -> None:
    for block in range(len(target)):
        total = zero_unknown(like)
        for other in range(len(source)):
            factor = spread_complex(factors[block, other], 0, like)
            total = add_product_unknown(total, factor, _at(source, other, like))
            if other % LANES == LANES - 1:  # The lower limbs of a long sum would grow until they lose bits.
                total = _tidied(total)
        store_unknown(target[block], 0, total)


@kernel
def _mix_lanes(target: Array, source: Array, factors: Array, like: Limbs) -> None:
    for block in range(len(target)):
        total = zero_unknown(like)
        for lane in range(LANES):
            factor = load_complex(factors[block, lane], 0, like)
            total = add_product_unknown(total, factor, spread_unknown(source[block], lane, LANES, like))
        store_unknown(target[block], 0, total)


@kernel
def _shake(terms: Array, error: float, noise: Array) -> None:
    limbs = terms.shape[2] - PROBES
    for block in range(len(terms)):
        for probe in range(PROBES):
            for lane in range(LANES):
                push = error * noise[(block * PROBES + probe) * LANES + lane]
                terms[block, 0, limbs + probe, lane] += push.real
                terms[block, 1, limbs + probe, lane] += push.imag


@kernel
def _is_noise(block: Array) -> bool:
    """Whether a block's first term is lost in its error."""
    error = 0.0
    for row in range(block.shape[1] - PROBES, block.shape[1]):
        error += (abs(block[0, row, 0]) + abs(block[1, row, 0])) / PROBES
    return abs(block[0, 0, 0]) + abs(block[1, 0, 0]) <= _DOUBT * error


@kernel
def _clear(function: Array, like: Limbs) -> None:
    for block in range(len(function)):
        store_unknown(function[block], 0, zero_unknown(like))


@kernel(forceinline=True)
def _at(function: Array, block: int, like: Limbs) -> Number:
    return load_unknown(function[block], 0, like)


@kernel
def _scaled(total: Number, factor: Array, unknown: Number, like: Limbs) -> Number:
    return add_scaled_unknown(total, load(factor, 0, like), unknown)


@kernel(forceinline=True)
def _tidied(unknown: Number) -> Number:
    return tidy(unknown[0]), unknown[1]
