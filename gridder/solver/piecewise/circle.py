"""The series of one piece from the solution on the circle |x| = reach, in the compiled kernel's limbs.

It solves what ``series.local`` does, x f_k' = B_0 f_k + Σ_(p > 0) B_p f_(k-p), far faster for a large
system. Terms outside the range of powers that the circle holds would pass for others, so the sum is compared
with the transport at a point inside.
"""

import math
from collections.abc import Sequence
from itertools import accumulate, count

import numpy as np
from flint import acb, acb_poly, arb

from gridder.algebra.exact import rational
from gridder.solver.chebyshev import fourier
from gridder.solver.chebyshev.coefficients import run_tape
from gridder.solver.chebyshev.fourier import LOGS, POLES
from gridder.solver.chebyshev.limbs import LANES, PROBES, aligned, join_complex, split, split_complex
from gridder.solver.chebyshev.noise import random_phases, random_shakes
from gridder.solver.chebyshev.program import Sums, prepare_equations, prepare_outputs
from gridder.solver.chebyshev.tape import FIRST_VARIABLE, IMAGINARY_UNIT, ONE, TapeWriter
from gridder.solver.contour.curve import Curve
from gridder.solver.contour.position import packed
from gridder.solver.contour.state import State
from gridder.solver.series.blocks import CoupledBlock
from gridder.solver.series.chart import Chart
from gridder.solver.series.generalised import Matrix
from gridder.solver.series.local import diagonal_blocks
from gridder.solver.series.pullback import Pullback
from gridder.systems.selection import Selection

_MOST_TURNS = 4
_SALT_STEP = 2521
"""The step is a prime, so that the random phases of successive steps start at unrelated places."""


class TooWide(ArithmeticError):
    """The series have more logarithms, stronger poles or finer powers than a circle holds."""


class CircleSolution:
    """The masters that equal ``state`` at the chart's reach, with ``terms`` whole powers."""

    def __init__(self, pullback: Pullback, chart: Chart, state: State, terms: int, limbs: int) -> None:
        self._chart, self._counts, self._state = chart, pullback.counts, state
        self._like, self._salts = (0,) * limbs, count(step=_SALT_STEP)
        self._order = terms + fourier.TAIL + LANES
        coupled = [block for block in diagonal_blocks(pullback, chart) if isinstance(block, CoupledBlock)]
        pairs = {block: block.solution_and_inverse(self._order) for block in coupled}
        self.turns = self._turns([matrix for pair in pairs.values() for matrix in pair])
        self.rule = fourier.circle(terms, self.turns, limbs)
        self._inputs = self._variables_and_slopes()
        self._logarithm = split([self._chart.reach.real.log()], limbs)
        self._spare = sum(self._counts)
        """The first row after the unknowns."""
        rows = self._spare + 2 * max((len(block.members) for block in pairs), default=1)
        self._functions = fourier.CircleFunctions(
            aligned(LOGS, rows, *self.rule.room.shape[1:]), np.zeros((LOGS, rows), bool)
        )
        self._solve({b.members: (b, self._at_nodes(y), self._at_nodes(z)) for b, (y, z) in pairs.items()})

    def outputs(self, selection: Selection, x: arb) -> tuple[list[int], np.ndarray, np.ndarray]:
        """Each output and order's number of logarithms, all their terms in a row, and its lanes at x."""
        program = prepare_outputs(self._chart.system, selection, self._counts)
        coefficients, present = self._run(program.writer), self._functions.present
        most = int(np.nonzero(present)[0].max(initial=0)) + 1
        powers = [
            ((x / self._chart.reach.real).root(self.turns)) ** k for k in self.rule.powers.ravel().tolist()
        ]
        logs = [x.log() ** m for m in range(most)]
        weights = split((log * power for log in logs for power in powers), len(self._like))
        weights = weights.reshape(most, -1, LANES, len(self._like)).swapaxes(2, 3).copy()
        outputs, shape = len(program.sums.bounds) - 1, self.rule.room.shape[1:]
        terms, totals, lengths, used = aligned(outputs * most, *shape), aligned(outputs, *shape[1:]), [], 0
        for index in range(outputs):
            present[:, self._spare] = False
            fourier.add_sum(self._functions, self._spare, coefficients, program.sums, index, 0, self._like)
            place = terms[used:], totals[index], self._functions, self._spare
            fourier.read_terms(*place, weights, self.rule, self._noise(), self._like)
            lengths.append(len(present[:, self._spare].tobytes().rstrip(b"\0")))
            used += lengths[-1]
        return lengths, terms[:used], totals

    def _solve(self, coupled: dict[tuple[int, ...], tuple[CoupledBlock, np.ndarray, np.ndarray]]) -> None:
        program = prepare_equations(self._chart.system, self._counts, self._chart.contour.moving)
        plan, coefficients = program.schedule, self._run(program.writer)
        start = packed(self._state, len(self._like)).unknowns
        masters = [master for master, orders in enumerate(self._counts) for _ in range(orders)]
        for first, end, coupling in plan.groups.tolist():
            rows = plan.members[first:end].tolist()
            for row in rows:
                fourier.add_sum(self._functions, row, coefficients, plan.sources, row, 0, self._like)
            if not (self._functions.present[:, rows].any() or start[rows].any()):
                continue
            members = tuple(masters[row] for row in rows)
            if members in coupled:
                self._vary_constants(rows, start[rows], *coupled[members])
            elif coupling < 0 or (len(rows) == 1 and not any(members[0] in block for block in coupled)):
                self._integrate(rows[0], start[rows[0]])
            else:
                raise TooWide  # The block falls apart on this contour.
        if self._functions.present[-1].any():
            raise TooWide

    def _vary_constants(
        self,
        rows: list[int],
        start: np.ndarray,
        block: CoupledBlock,
        solution: np.ndarray,
        inverse: np.ndarray,
    ) -> None:
        """Replace the sources s by f = Y·(c + ∫ Y⁻¹ s dx/x)."""
        limbs, spare = len(self._like), list(range(self._spare, self._spare + len(rows)))
        probes = (start[:, 0, limbs:] + 1j * start[:, 1, limbs:]).T.tolist()
        constants = block.constants(join_complex(start[:, :, :limbs]), self._order)
        moved = np.array(
            [[complex(c) for c in block.constants([*map(acb, p)], self._order)] for p in probes]
        ).T
        start = np.concatenate(
            [split_complex(constants, limbs), np.stack([moved.real, moved.imag], axis=1)], axis=2
        )
        self._apply(inverse, rows, spare)
        for row, own in zip(spare, start, strict=True):
            self._integrate(row, own)
        self._apply(solution, spare, rows)

    def _apply(self, matrix: np.ndarray, rows: Sequence[int], targets: Sequence[int]) -> None:
        sums = Sums.of([list(enumerate(rows, k * len(rows))) for k in range(len(rows))])
        self._functions.present[:, targets] = False
        for logs, coefficients in enumerate(matrix):
            for index, target in enumerate(targets):
                fourier.add_sum(self._functions, target, coefficients, sums, index, logs, self._like)

    def _integrate(self, row: int, start: np.ndarray) -> None:
        fourier.integrate(self._functions, row, start, self._logarithm, self.rule, self._noise(), self._like)

    def _noise(self) -> np.ndarray:
        needed = 2 * self.rule.powers.size * (PROBES + LOGS)
        return random_phases(next(self._salts), needed)[:needed]

    def _turns(self, matrices: Sequence[Matrix]) -> int:
        """The number of turns after which all functions of the chart, logarithms apart, return to their
        values.
        """
        chart, field = self._chart, self._chart.system.field
        radicands = (chart.contour.restrict(field.radicand(root)) for root in field.roots)
        branches = any(curve and chart.rational(curve).valuation % 2 for curve in radicands)
        entries = [entry for matrix in matrices for row in matrix for entry in row]
        turns = math.lcm(1 + branches, *(fraction.denominator for e in entries for fraction, _ in e.parts))
        if turns > _MOST_TURNS or any(entry.shift < -POLES for entry in entries):
            raise TooWide
        return turns

    def _at_nodes(self, matrix: Matrix) -> np.ndarray:
        """A matrix at the nodes, as coefficients [power of log(x), block, entry, re or im, limb, lane]."""
        entries, limbs = [entry for row in matrix for entry in row], len(self._like)
        blocks, logs = len(self.rule.powers), 1 + max(log for entry in entries for _, log in entry.parts)
        terms = aligned(logs, len(entries), *self.rule.room.shape[1:])
        for index, entry in enumerate(entries):
            for (fraction, log), part in entry.parts.items():
                first = int((entry.shift + fraction) * self.turns)
                powers = np.arange(first, self.rule.powers.max() + 1, self.turns)[: part.length()]
                factor = self._chart.reach ** acb(rational(entry.shift + fraction))
                scaled = part(acb_poly([0, self._chart.reach])) * factor
                lane, block = divmod(powers % (blocks * LANES), blocks)
                terms[log, index, block, :, :limbs, lane] = split_complex(
                    [scaled[n] for n in range(len(powers))], limbs
                )
        # Counted twice, the tail stands for the terms left out, also in a product that would cancel it.
        terms *= np.where(self.rule.powers < self.rule.first_of_tail, 1, 2)[:, None, None, :]
        nodes = aligned(logs * len(entries), *terms.shape[2:])
        fourier.to_nodes(nodes, terms.reshape(nodes.shape), self.rule, self._like)
        return nodes.reshape(terms.shape)[..., :limbs, :].swapaxes(1, 2).copy()

    def _variables_and_slopes(self) -> np.ndarray:
        """The variables and then their x·d/dx at the nodes, as [block, variable, re or im, limb, lane]."""
        chart, nodes, limbs = self._chart, self.rule.powers.size, len(self._like)
        step = acb(rational(2 * self.turns) / nodes).exp_pi_i()
        offsets = list(
            accumulate(
                [step] * (nodes - 1), lambda z, w: (z * w).mid(), initial=chart.reach * chart.direction
            )
        )
        centre = chart.centre.ball()
        places = [centre + offset for offset in offsets]
        variables = [_values(curve, places) for curve in chart.contour.curves]
        slopes = [
            map(acb.__mul__, _values(curve.derivative(), places), offsets) for curve in chart.contour.curves
        ]
        numbers = split_complex([z for row in (*variables, *slopes) for z in row], limbs)
        inputs = numbers.reshape(-1, nodes // LANES, LANES, 2, limbs).transpose(1, 0, 3, 4, 2).copy()
        # As in ``place``: a rounding that would be the same at every node must show as roughness.
        shakes = np.resize(random_shakes(0, limbs)[:, 0], (*inputs.shape[:2], 1, LANES))
        inputs[:, :, :, -1] += shakes * inputs[:, :, :, 0]
        return inputs

    def _run(self, writer: TapeWriter) -> np.ndarray:
        blocks, inputs, *number = self._inputs.shape
        memory = aligned(blocks, writer.size, *number)
        memory[:, ONE, 0, 0] = memory[:, IMAGINARY_UNIT, 1, 0] = 1
        memory[:, FIRST_VARIABLE : FIRST_VARIABLE + inputs] = self._inputs
        sheets = np.array([self._state.roots] * (blocks * LANES + 1), complex)
        run_tape(memory, writer.tape(len(self._like)), sheets, True, self._like)
        return memory


def _values(curve: Curve, places: Sequence[acb]) -> list[acb]:
    above, below = acb_poly(curve.re) + acb_poly(curve.im) * acb(0, 1), acb_poly(curve.denominator)
    return [above(t) / below(t) for t in places]
