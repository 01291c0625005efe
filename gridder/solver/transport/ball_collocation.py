"""The kernel's ``advance`` in python-flint, for coupled blocks that doubles cannot factorise.

It solves the same equations y = y(-1) + S·(A y + source), from and into the same memory, but inverts
1 - S·A with more bits than the limbs have. A function is an array [node, value and then probes] of balls.
"""

from collections.abc import Collection
from functools import cache, lru_cache
from itertools import groupby

import numpy as np
from flint import acb, acb_mat, ctx

from gridder.solver.chebyshev.collocation import Workspace, advance
from gridder.solver.chebyshev.limbs import LANES, LIMB_BITS, PROBES, join_complex, split_complex
from gridder.solver.chebyshev.program import Schedule, Sums
from gridder.solver.chebyshev.rule import Rule, rule

_TAIL_WEIGHTS = np.array([1, 1, 1 / 8, 1 / 8])
"""The last Chebyshev coefficients enter the new error with the weights of ``nodal.local_error``."""


def advance_skewed(
    work: Workspace,
    plan: Schedule,
    own_rule: Rule,
    ends: tuple[np.ndarray, np.ndarray],
    noise: np.ndarray,
    skewed: Collection[int],
) -> None:
    """Solve a segment, with the ``skewed`` couplings in python-flint and all other groups in the kernel."""
    (start, end), nodes = ends, len(work.coefficients) * LANES
    limbs = start.shape[-1] - PROBES
    weights, integration = _integration(nodes, limbs)
    phases = noise[: 2 * len(start) * PROBES].reshape(2, len(start), PROBES)
    functions: dict[int, np.ndarray] = {}

    @cache
    def coefficient(slot: int) -> np.ndarray:
        lanes = work.coefficients[:, slot].transpose(0, 3, 1, 2).reshape(nodes, 2, limbs)
        return np.array(join_complex(lanes), object)

    def function(unknown: int) -> np.ndarray:
        if unknown not in functions:
            functions[unknown] = _loaded(work, unknown, limbs)
        return functions[unknown]

    @cache
    def inverse(coupling: int, size: int) -> acb_mat:
        zero, slots = np.zeros((nodes, nodes), int), plan.couplings[coupling, :size, :size].tolist()
        product = np.block([[weights * coefficient(s) if s >= 0 else zero for s in row] for row in slots])
        one = acb_mat(np.eye(size * nodes, dtype=int).tolist())
        return (one - acb_mat(product.tolist())).solve(one, nonstop=True, algorithm="approx")

    def total(sums: Sums, unknown: int) -> np.ndarray:
        terms = sums.terms[sums.bounds[unknown] : sums.bounds[unknown + 1]].tolist()
        products = (
            coefficient(slot)[:, None] * function(other)
            for slot, other in terms
            if other in functions or work.present[other]
        )
        return sum(products, np.zeros((nodes, 1 + PROBES), object))

    def integrated(unknown: int, integrand: np.ndarray) -> np.ndarray:
        """The integral at the nodes and at the end, and then the integrand's last coefficients."""
        result, (re, im) = _times(integration, integrand), start[unknown, :, limbs:]
        result[: nodes + 1] += [*join_complex(start[unknown : unknown + 1, :, :limbs]), *map(acb, re, im)]
        return result

    def new_error(result: np.ndarray) -> float:
        sizes = np.abs(result[:, 0].astype(complex))
        return float(
            sizes[:nodes].max() * 0.5 ** (LIMB_BITS * limbs) + sizes[nodes + 1 :][:4] @ _TAIL_WEIGHTS
        )

    def solve(members: list[int], coupling: int) -> None:
        sources = [total(plan.sources, unknown) for unknown in members]
        results = [integrated(*pair) for pair in zip(members, sources, strict=True)]
        known = np.array([result[:nodes] for result in results])
        # The first pass finds the new error. The second lets the block amplify it in the probes.
        for _ in range(2):
            solved = _times(inverse(coupling, len(members)), np.concatenate(list(known)))
            functions.update(zip(members, np.split(solved, len(members)), strict=True))
            pairs = zip(members, sources, strict=True)
            results = [integrated(u, source + total(plan.feedback, u)) for u, source in pairs]
            for own, unknown, result in zip(known, members, results, strict=True):
                own[:, 1:] += (new_error(result) * phases[1, unknown]).astype(object)
        for unknown, result in zip(members, results, strict=True):
            result[:, 1:] += (new_error(result) * phases[0, unknown]).astype(object)
            functions[unknown] = result[:nodes]
            _store(work, unknown, result, limbs)
            end[unknown] = work.solution[unknown, -1, :, :, 0]

    with ctx.workprec(LIMB_BITS * (limbs + 2)):
        for is_skewed, groups in groupby(plan.groups, lambda group: group[2] in skewed):
            if is_skewed:
                for first, last, coupling in groups:
                    solve(plan.members[first:last].tolist(), int(coupling))
            else:
                advance(
                    work,
                    plan._replace(groups=np.array(list(groups))),
                    own_rule,
                    start,
                    end,
                    noise,
                    (0,) * limbs,
                )


def _times(matrix: acb_mat, columns: np.ndarray) -> np.ndarray:
    return np.array((matrix * acb_mat(columns.tolist())).mid().tolist(), object)


def _loaded(work: Workspace, unknown: int, limbs: int) -> np.ndarray:
    """An unknown at the nodes, as the kernel has left it."""
    rows = work.solution[unknown, :-1].transpose(0, 3, 1, 2).reshape(-1, 2, limbs + PROBES)
    probes = (rows[:, 0, limbs:] + 1j * rows[:, 1, limbs:]).tolist()
    return np.array(
        [[value, *map(acb, own)] for value, own in zip(join_complex(rows[..., :limbs]), probes, strict=True)]
    )


def _store(work: Workspace, unknown: int, function: np.ndarray, limbs: int) -> None:
    probes = function[:, 1:].astype(complex)
    rows = [split_complex(list(function[:, 0]), limbs), np.stack([probes.real, probes.imag], axis=1)]
    stored = np.concatenate(rows, axis=2).reshape(-1, LANES, 2, limbs + PROBES)
    work.solution[unknown] = stored.transpose(0, 2, 3, 1)
    work.present[unknown] = work.varies[unknown] = stored.any()


@lru_cache(maxsize=4)
def _integration(nodes: int, limbs: int) -> tuple[np.ndarray, acb_mat]:
    """The matrix of integration S as an array, and in balls with the rule's further rows."""
    real = rule(nodes, limbs).integration.transpose(0, 3, 1, 2).reshape(-1, 1, limbs)
    weights = np.array(join_complex(np.concatenate([real, 0 * real], axis=1)), object).reshape(-1, nodes)
    return weights[:nodes], acb_mat(weights.tolist())
