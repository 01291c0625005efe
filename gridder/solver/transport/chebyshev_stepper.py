"""Steps by the compiled kernel: f(t) = Σ_(k < n) a_k T_k(c), with c from -1 to 1 along the segment."""

import math
import zlib
from collections.abc import Callable
from functools import lru_cache
from itertools import accumulate

import numpy as np

from gridder.solver.chebyshev.coefficients import place, run_tape
from gridder.solver.chebyshev.collocation import SCRATCH_ROWS, Workspace, advance
from gridder.solver.chebyshev.excess import measure_excess
from gridder.solver.chebyshev.limbs import LANES, PROBES, aligned
from gridder.solver.chebyshev.noise import random_phases, random_shakes
from gridder.solver.chebyshev.program import EquationProgram, prepare_equations
from gridder.solver.chebyshev.rule import rule
from gridder.solver.contour.curve import Contour
from gridder.solver.contour.position import PackedState, Position, packed
from gridder.solver.contour.precision import Precision
from gridder.solver.contour.segment import PathSegment
from gridder.solver.transport.conditioning import LARGEST_SKEW, skew_of
from gridder.solver.transport.curve_tables import curve_table
from gridder.solver.transport.readout import Readout
from gridder.solver.transport.segment_inputs import ExpandedEquations, Inputs, plain_inputs
from gridder.solver.transport.stepper import Step, Stepper, Unsuited
from gridder.systems.model import SystemModel

NODES_PER_DIGIT = 1.5
"""More nodes allow longer segments but cost more each. The optimum is flat."""

_LEAST_CLEARANCE = 0.5
"""|T_n| is 1 midway between two nodes and 0 on one, where a pole would magnify the error so far."""
SUSPECT_GROWTH = 1e5
"""A segment in which the error grows by this factor is tested for blocks that doubles cannot factorise."""


def usual_nodes(digits: float, per_digit: float = NODES_PER_DIGIT) -> int:
    return LANES * max(2, math.ceil(per_digit * digits / LANES))


def major_axis(digits: float, nodes: int) -> float:
    """The major axis of the Bernstein ellipse that must hold no singular point, in lengths of a segment.

    Its foci are the segment's ends, and the coefficients fall like radius^-n.
    """
    radius = 10 ** (digits / (nodes - 2))
    return float(radius + 1 / radius) / 2


def longest_segment(offsets: np.ndarray, axis: float) -> np.ndarray:
    """The longest segment from 0 whose ellipse, with this major axis, holds none of offsets[..., point]."""
    return np.asarray(
        (axis * np.abs(offsets) - offsets.real).min(axis=-1, initial=np.inf) * 2 / (axis**2 - 1)
    )


class ChebyshevStepper(Stepper):
    """Collocation at Chebyshev nodes, in the compiled kernel. A ``substitute`` takes skewed blocks."""

    def __init__(
        self,
        system: SystemModel,
        counts: tuple[int, ...],
        contour: Contour,
        precision: Precision,
        substitute: Callable[[], Stepper],
    ) -> None:
        assert precision.limbs is not None
        self._contour, self._precision, self.limbs = contour, precision, precision.limbs
        self.order = precision.nodes or usual_nodes(precision.digits)
        self.equations = prepare_equations(system, counts, contour.moving)
        self.rule = rule(self.order, self.limbs)
        self.work = workspace(self.equations, sum(counts), self.order, self.limbs)
        self.sheets = np.zeros((self.order + 1, len(system.field.roots)), complex)
        """The roots at the start of the last segment, and then at its nodes."""
        self._expansion: ExpandedEquations | None = None
        self._substitute, self._cut_off = substitute, 10.0**-precision.digits
        self._salt = zlib.crc32(curve_table(contour, self.limbs, None).tobytes())
        self._bounds = np.array([0, *accumulate(counts)])

    def reach(self, offsets: np.ndarray, is_logarithmic: bool) -> float:
        return float(longest_segment(offsets, major_axis(self._precision.digits, self.order)))

    def admits_pole(self, place: float) -> bool:
        return abs(math.cos(self.order * math.acos(place))) >= _LEAST_CLEARANCE

    def step(self, position: Position, segment: PathSegment) -> Step:
        before, plan, like = packed(position, self.limbs), self.equations.schedule, (0,) * self.limbs
        work, inputs = self._inputs(segment)
        salt = zlib.crc32(inputs.span[:2].tobytes(), self._salt)
        phases = random_phases(salt, 2 * len(before.unknowns) * PROBES)
        self.sheets[0], after = before.roots, np.zeros_like(before.unknowns)
        place(work.coefficients, *inputs[:-1], random_shakes(salt, self.limbs), like)
        run_tape(work.coefficients, inputs.tape, self.sheets, True, like)
        advance(work, plan, self.rule, before.unknowns, after, phases, like)
        measure_excess(found := np.zeros(3), work, self._bounds, before.unknowns, after, self._cut_off)
        falling, flat, growth = found.tolist()
        is_suspect = segment.is_crowded or not growth < SUSPECT_GROWTH
        skew = skew_of(plan.couplings, work.coefficients) if is_suspect else 0
        if skew > LARGEST_SKEW:
            raise Unsuited(self._substitute())
        # A skewed block magnifies its rounding in a segment of any length.
        excess = falling if skew else max(falling, flat)
        return Step(PackedState(after, tuple(self.sheets[-1].tolist())), excess)

    def read(self, position: Position, segment: PathSegment, readout: Readout) -> None:
        readout.interpolate(segment, self.rule, self.work, self.sheets)

    def _inputs(self, segment: PathSegment) -> tuple[Workspace, Inputs]:
        writer = self.equations.writer
        if not segment.is_crowded:
            return self.work, plain_inputs(writer, self._contour, segment, self.order, self.limbs)
        if self._expansion is None or self._expansion.origin != segment.origin:
            self._expansion = ExpandedEquations(writer, self._contour, segment.origin, self.order, self.limbs)
        self._salt += 1  # Segments at different scales may have the same span.
        return self.work._replace(coefficients=self._expansion.coefficients), self._expansion.inputs(segment)


@lru_cache(maxsize=8)
def workspace(equations: EquationProgram, unknowns: int, nodes: int, limbs: int) -> Workspace:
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
