"""Steps by Taylor series f = Σ_n c_n (t - τ)^n (section 3), for more digits than the Chebyshev kernel has."""

import math
from collections.abc import Sequence
from functools import cached_property
from itertools import islice

import numpy as np
from flint import acb, ctx

from gridder.algebra.exact import Exact
from gridder.solver.contour.curve import Contour
from gridder.solver.contour.position import Position, unpacked
from gridder.solver.contour.precision import Precision
from gridder.solver.contour.probes import Probes
from gridder.solver.contour.segment import PathSegment
from gridder.solver.contour.sheets import precise_roots
from gridder.solver.contour.singular import SingularPoint, singular_points
from gridder.solver.contour.state import State
from gridder.solver.recurrence.taylor import SHARE_OF_RADIUS, gain_of
from gridder.solver.series.chart import distance
from gridder.solver.series.effort import FARTHEST, binary_logarithm, radius_around
from gridder.solver.transport.contour_series import GUARD_BITS, SPARE_BITS, series_on
from gridder.solver.transport.readout import Readout
from gridder.solver.transport.stepper import Step, Stepper
from gridder.systems.model import SystemModel

_STEP_BITS = 4
"""The length of a segment has so many bits. It loses an eighth at most, where the optimum is flat."""


class RecurrenceStepper(Stepper):
    """Taylor series about the start of each linear segment, at any precision."""

    def __init__(
        self, system: SystemModel, counts: tuple[int, ...], contour: Contour, precision: Precision
    ) -> None:
        self.system, self.counts, self.contour = system, counts, contour
        self._accuracy = math.ceil((precision.digits + precision.cancelled) * math.log2(10)) + SPARE_BITS
        self._bits, self.order = self._accuracy + GUARD_BITS, self._accuracy

    def reach(self, offsets: np.ndarray, is_logarithmic: bool) -> float:
        """The reach has few bits, so that the next segment starts at a short number."""
        if is_logarithmic:
            return 0
        longest = float(SHARE_OF_RADIUS * np.abs(offsets).min(initial=np.inf))
        if not 0 < longest < math.inf:
            return longest
        fraction, exponent = math.frexp(longest)
        return math.ldexp(math.floor(fraction * 2**_STEP_BITS), exponent - _STEP_BITS)

    def step(self, position: Position, segment: PathSegment) -> Step:
        (state,), has_converged = self._states(position, segment, [])
        return Step(state, 0 if has_converged else math.inf)

    def read(self, position: Position, segment: PathSegment, readout: Readout) -> None:
        """One series serves all stops."""
        if stops := readout.between(segment.start.re, segment.end.re):
            for t, state in zip(stops, self._states(position, segment, [*map(Exact, stops)])[0], strict=True):
                readout.take_at(t, state)

    def _states(
        self, position: Position, segment: PathSegment, stops: Sequence[Exact]
    ) -> tuple[list[State], bool]:
        """The states at some stops inside a segment, or else at its end; and whether the series converged."""
        start, end = segment.start, segment.end
        state = unpacked(position, self.counts, self.contour.at(start))
        length = distance(start, end)
        radius, octaves = radius_around(start, self._points, length * FARTHEST), binary_logarithm(length)
        places: dict[int | None, Exact] = dict(enumerate(stops)) if stops else {None: end}
        with ctx.workprec(self._bits + GUARD_BITS):
            series = series_on(self.system, self.counts, self.contour, self._accuracy, self._bits)
            first = series.factors(precise_roots(self.system, state.point, state.roots))
            before = series.unknowns_of([c for master in state.masters for c in master], first)
            series.steps.aim(start.ball(), end.ball(), [t.ball() for t in stops])
            # The solution may vary faster than its singular points suggest. It then gets all the terms.
            for gain in dict.fromkeys([gain_of(float(length / radius)), 1.0]):
                after, tails, has_converged = series.carried(before, gain, octaves)
                if has_converged:
                    break
            errors = [a + b for a, b in zip(tails, series.rounding(start, end, before, after), strict=True)]

            def new_errors(factors: Sequence[acb]) -> Probes:
                return Probes.random(
                    [abs(c).upper() for c in series.masters_of(errors, factors)], f"{start} {end}"
                )

            solved, factors = [], {}
            for stop, t in places.items():
                point, unknowns = self.contour.at(t), after if stop is None else series.steps.values(stop)
                roots = precise_roots(self.system, point, _phases(unknowns[: len(state.roots)]))
                factors[stop] = series.factors(roots)
                values = iter(series.masters_of(unknowns, factors[stop]))
                solved.append((point, [list(islice(values, count)) for count in self.counts], _phases(roots)))
            probes = series.carried_probes(state.probes, first, factors, gain, octaves, new_errors)
        return [State(*own, each) for own, each in zip(solved, probes, strict=True)], has_converged

    @cached_property
    def _points(self) -> list[SingularPoint]:
        return singular_points(self.system, self.contour)


def _phases(roots: Sequence[acb]) -> tuple[complex, ...]:
    return tuple(complex(root / abs(root)) for root in roots)
