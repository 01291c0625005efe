"""Steps by the compiled kernel: f(t) = Σ_(k < n) a_k T_k(c), with c from -1 to 1 along the segment."""

import math
import zlib
from collections.abc import Sequence
from functools import lru_cache
from itertools import accumulate, pairwise

import numpy as np
from flint import acb, fmpq

from gridder.algebra.exact import Exact, Point
from gridder.solver.chebyshev.coefficients import NO_SLOTS, place, run_tape
from gridder.solver.chebyshev.collocation import SCRATCH_ROWS, Workspace, advance
from gridder.solver.chebyshev.limbs import LANES, PROBES, aligned, join_complex, split_complex
from gridder.solver.chebyshev.noise import random_phases, random_shakes
from gridder.solver.chebyshev.program import EquationProgram, prepare_equations
from gridder.solver.chebyshev.rule import rule
from gridder.solver.chebyshev.tape import Tape
from gridder.solver.contour.curve import Contour
from gridder.solver.contour.dyadic import DyadicMasters
from gridder.solver.contour.probes import Probes
from gridder.solver.contour.state import State
from gridder.solver.transport.ball_collocation import advance_in_balls
from gridder.solver.transport.conditioning import LARGEST_SKEW, MOST_SKEWED_SEGMENTS, TooSkewed, skew_of
from gridder.solver.transport.curve_tables import curve_table
from gridder.solver.transport.stop_values import Position, SegmentMemory, StopValues
from gridder.systems.model import SystemModel

NODES_PER_DIGIT = 1.5
"""More nodes allow longer segments but cost more each. The optimum is flat."""

_ROUGH_DIGITS = 5
_LEAP = 1e3
"""A step was too long if it raised the error this much, and to that many digits above the cut-off."""


def usual_nodes(digits: float, per_digit: float = NODES_PER_DIGIT) -> int:
    return LANES * max(2, math.ceil(per_digit * digits / LANES))


def longest_steps(offsets: np.ndarray, digits: float, nodes: int) -> np.ndarray:
    """Along the real axis from 0, for a singular point at each of these offsets."""
    # Coefficients fall like radius^-n, if the Bernstein ellipse of this radius holds no singularity.
    radius = 10 ** (digits / (nodes - 2))
    major_axis = (radius + 1 / radius) / 2
    steps: np.ndarray = 2 * (major_axis * np.abs(offsets) - offsets.real) / (major_axis**2 - 1)
    return steps


class ChebyshevStepper:
    """A ``Stepper`` on the compiled kernel, whose series are cut off at ``digits``.

    A short contour may do with fewer ``nodes``. Contours that name the same ``moving`` variables, which
    must include their own, share one program.
    """

    is_nodal = True

    def __init__(
        self,
        system: SystemModel,
        counts: tuple[int, ...],
        contour: Contour,
        digits: float,
        limbs: int,
        nodes: int | None = None,
        moving: tuple[int, ...] | None = None,
    ):
        self.system, self.counts, self.contour, self.limbs = system, counts, contour, limbs
        self.like = (0,) * limbs
        self.curves = curve_table(contour, limbs)
        self.equations = prepare_equations(system, counts, moving or contour.moving)
        nodes = nodes or usual_nodes(digits)
        self.digits, self.nodes = digits, nodes
        self._tolerated = 10.0 ** (_ROUGH_DIGITS - digits)
        self.rule = rule(nodes, limbs)
        self.work = self._solved = _workspace(self.equations, sum(counts), nodes, limbs)
        self.sheets = np.zeros((nodes + 1, len(system.field.roots)), complex)
        self.watches_skew = False
        """Whether each segment is tested for blocks that doubles cannot factorise. Few contours need that."""
        self.may_give_up, self._skewed = False, 0
        self._salt = zlib.crc32(self.curves.tobytes())

    def reach(self, offsets: np.ndarray) -> float:
        """The longest step along the real axis from 0, with singular points at these offsets."""
        return float(longest_steps(offsets, self.digits, self.nodes).min(initial=np.inf))

    def step(self, position: Position, start: Exact, end: Exact) -> Position:
        half = (end - start) * fmpq(1, 2)
        span = split_complex([start + half, half, half], self.limbs)
        tape = self.equations.writer.tape(self.limbs)
        return self.solve(position, self.work, self.rule.nodes, span, self.curves, NO_SLOTS, tape)

    def solve(
        self,
        position: Position,
        work: Workspace,
        nodes: np.ndarray,
        span: np.ndarray,
        curves: np.ndarray,
        slots: np.ndarray,
        tape: Tape,
        number: int = 0,
    ) -> Position:
        """One segment, given as ``place`` takes it. Segments with equal spans need different ``number``s."""
        salt = zlib.crc32(span[:2].tobytes(), self._salt + number)
        phases = random_phases(salt, 2 * len(position.unknowns) * PROBES)
        self.sheets[0], self._solved = position.roots, work
        result, shakes = np.zeros_like(position.unknowns), random_shakes(salt, self.limbs)
        place(work.coefficients, nodes, span, curves, slots, shakes, self.like)
        run_tape(work.coefficients, tape, self.sheets, True, self.like)
        plan = self.equations.schedule
        if self.watches_skew and skew_of(plan.couplings, work.coefficients) > LARGEST_SKEW:
            self._skewed += 1
            if self.may_give_up and self._skewed > MOST_SKEWED_SEGMENTS:
                raise TooSkewed
            advance_in_balls(work, plan, position.unknowns, result, phases, self.limbs)
        else:
            advance(work, plan, self.rule, position.unknowns, result, phases, self.like)
        return Position(result, tuple(self.sheets[-1].tolist()))

    def was_too_long(self, before: Position, after: Position) -> bool:
        """Whether the error leapt in a step: the solution varies faster than its singular points suggest."""
        old, new = (
            np.abs(position.unknowns[:, :, self.limbs :]).max(initial=0) for position in (before, after)
        )
        if not (new > _LEAP * old and new > self._tolerated * np.abs(after.unknowns[:, :, 0]).max()):
            return False
        skew = skew_of(self.equations.schedule.couplings, self._solved.coefficients)
        if skew > LARGEST_SKEW and not self.watches_skew:
            self.watches_skew = True
            return True
        return not skew

    def enter(self, state: State) -> Position:
        return position_of(state, self.limbs)

    def leave(self, position: Position, point: Point) -> State:
        limbs = position.unknowns[:, :, : self.limbs]
        masters: Sequence[Sequence[acb]]
        if np.isfinite(limbs).all():
            masters = DyadicMasters.of_limbs(limbs, self.counts)
        else:
            values = join_complex(limbs)
            masters = [values[first:end] for first, end in pairwise([0, *accumulate(self.counts)])]
        probes = position.unknowns[:, 0, self.limbs :] + 1j * position.unknowns[:, 1, self.limbs :]
        return State(point, masters, position.roots, Probes(probes))

    def flip(self, position: Position, signs: Sequence[int], roots: tuple[complex, ...]) -> Position:
        """Multiply each master by a sign, as other sheets of the roots ask."""
        return Position(position.unknowns * np.repeat(signs, self.counts)[:, None, None], roots)

    def readout(self, stops: Sequence[fmpq]) -> StopValues:
        segment = SegmentMemory(self.rule, self.work, self.sheets, self.curves, self.contour)
        return StopValues(self.system, self.counts, segment, stops)


@lru_cache(maxsize=4)
def position_of(state: State, limbs: int) -> Position:
    """Cached, since every path of a system sets out from the same state."""
    if isinstance(state.masters, DyadicMasters):
        values = state.masters.limbs(limbs)
    else:
        values = split_complex([c for master in state.masters for c in master], limbs)
    return Position(np.concatenate([values, state.probes.parts()], axis=2), state.roots)


@lru_cache(maxsize=8)
def _workspace(equations: EquationProgram, unknowns: int, nodes: int, limbs: int) -> Workspace:
    sizes = [size * nodes for size in equations.coupling_sizes]
    rows = unknowns + SCRATCH_ROWS * max(equations.coupling_sizes, default=1)
    offsets = np.cumsum([(0, 0), *((2 * size**2, size) for size in sizes)], axis=0)
    return Workspace(
        coefficients=aligned(nodes // LANES, equations.writer.size, 2, limbs, LANES),
        solution=aligned(rows, nodes // LANES + 1, 2, limbs + PROBES, LANES),
        present=np.zeros(unknowns, bool),
        varies=np.zeros(unknowns, bool),
        matrices=aligned(int(offsets[-1, 0])),
        pivots=np.zeros(offsets[-1, 1], np.int64),
        offsets=offsets,
        vector=aligned(2 * max(sizes, default=LANES)),
    )
