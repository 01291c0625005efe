"""Integration and interpolation at the Chebyshev nodes c_j = -cos(π (j + ½)/n) of [-1, 1].

No node lies on an end, so a segment may start on a pole that the solution does not share.
"""

import os
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from flint import arb, arb_mat, ctx, fmpq

from gridder.cache import Cache
from gridder.solver.chebyshev.digits import FoldedRule, folded_rule
from gridder.solver.chebyshev.limbs import LANES, aligned, split

TAIL = 4
"""The extra block of a result holds the whole integral in lane 0, and then this many last coefficients."""
_RULES = Cache("rules", code=(os.path.dirname(__file__),))


class Rule(NamedTuple):
    nodes: np.ndarray
    """The Chebyshev nodes, as [block, limb, lane]."""
    integration: np.ndarray
    """The weight [block, j, limb, lane] of node j in the integral up to each node; then the extra block."""
    rough_integration: np.ndarray
    """The weights of ``integration`` in doubles, as [j, node]."""
    barycentric: np.ndarray
    """The barycentric weights with their nodes, as [j, (weight, node), limb]."""
    folded: FoldedRule


@lru_cache(maxsize=32)
def rule(count: int, limbs: int) -> Rule:
    """The rule with so many nodes. It is cached, since its numbers take longer than a short transport."""
    data = _RULES.get((count, limbs), lambda: np.concatenate(_numbers(count, limbs)).astype("<f8").tobytes())
    nodes, weights, matrix = np.split(np.frombuffer(data, "<f8").reshape(-1, limbs), [count, 2 * count])
    blocks = count // LANES
    integration = aligned(blocks + 1, count, limbs, LANES)
    integration[:] = matrix.reshape(blocks + 1, LANES, count, limbs).transpose(0, 2, 3, 1)
    return Rule(
        nodes.reshape(blocks, LANES, limbs).transpose(0, 2, 1).copy(),
        integration,
        matrix[: count * count, 0].reshape(count, count).T.copy(),
        np.stack([weights, nodes], axis=1),
        folded_rule(matrix.reshape(-1, count, limbs)),
    )


def _numbers(count: int, limbs: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The nodes, their barycentric weights, and the matrix of the integrals, each as [number, limb]."""
    with ctx.workprec(64 * (limbs + 1)):
        cosines = [arb.cos_pi_fmpq(fmpq(k, 2 * count)) for k in range(4 * count)]

        def chebyshev(degree: int, node: int) -> arb:
            return cosines[degree * (2 * (count - node) - 1) % (4 * count)]

        def primitive(degree: int, values: list[arb]) -> arb:
            """The integral ∫ T_degree up to a constant, from the values of all T_k at one point."""
            if degree < 2:
                return values[2] / 4 if degree else values[1]
            return (values[degree + 1] / (degree + 1) - values[degree - 1] / (degree - 1)) / 2

        degrees = range(count)
        ends = [[chebyshev(k, j) for k in range(count + 1)] for j in range(count)] + [[arb(1)] * (count + 1)]
        at_start = [primitive(k, [arb((-1) ** n) for n in range(count + 1)]) for k in degrees]
        rows = [[primitive(k, values) - at_start[k] for k in degrees] for values in ends]
        rows += [[arb(int(k == count - 1 - last)) for k in degrees] for last in range(LANES - 1)]
        fit = [[chebyshev(k, j) * fmpq(2 if k else 1, count) for j in range(count)] for k in degrees]
        matrix = split((arb_mat(rows) * arb_mat(fit)).entries(), limbs)
        nodes = split((chebyshev(1, j) for j in range(count)), limbs)
        weights = split(
            ((-1) ** j * arb.sin_pi_fmpq(fmpq(2 * j + 1, 2 * count)) for j in range(count)), limbs
        )
    return nodes, weights, matrix
