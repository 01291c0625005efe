"""Steps by Taylor series f = Σ_n c_n (t - τ)^n (section 3), for more digits than the Chebyshev kernel has."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from itertools import islice
from typing import NoReturn

import numpy as np
from flint import acb, ctx, fmpq

from gridder.algebra.exact import Exact, Point
from gridder.solver.contour.curve import Contour
from gridder.solver.contour.probes import Probes
from gridder.solver.contour.sheets import precise_roots
from gridder.solver.contour.singular import SingularPoint, singular_points
from gridder.solver.contour.state import State
from gridder.solver.recurrence.taylor import SHARE_OF_RADIUS, gain_of
from gridder.solver.series.chart import distance
from gridder.solver.series.effort import FARTHEST, binary_logarithm, radius_around
from gridder.solver.transport.contour_series import GUARD_BITS, SPARE_BITS, series_on
from gridder.systems.model import SystemModel

_STEP_BITS = 4
"""Of the length of a step. It loses an eighth at most, where the optimum is flat."""


class RecurrenceStepper:
    """A ``Stepper`` whose positions are plain states."""

    is_nodal = False

    def __init__(self, system: SystemModel, counts: tuple[int, ...], contour: Contour, digits: int) -> None:
        self.system, self.counts, self.contour = system, counts, contour
        self._accuracy = math.ceil(digits * math.log2(10)) + SPARE_BITS
        self._bits, self._converged = self._accuracy + GUARD_BITS, True

    def reach(self, offsets: np.ndarray) -> float:
        """It has few bits, so that the next step starts at a short number."""
        longest = float(SHARE_OF_RADIUS * np.abs(offsets).min(initial=np.inf))
        if not 0 < longest < math.inf:
            return longest
        fraction, exponent = math.frexp(longest)
        return math.ldexp(math.floor(fraction * 2**_STEP_BITS), exponent - _STEP_BITS)

    def step(self, position: State, start: Exact, end: Exact) -> State:
        length = distance(start, end)
        radius = radius_around(start, self._points, length * FARTHEST)
        octaves, point = binary_logarithm(length), self.contour.at(end)
        with ctx.workprec(self._bits + GUARD_BITS):
            series = series_on(self.system, self.counts, self.contour, self._accuracy, self._bits)
            first = series.factors(precise_roots(self.system, position.point, position.roots))
            before = series.unknowns_of([c for master in position.masters for c in master], first)
            series.steps.aim(start.ball(), end.ball())
            # The solution may vary faster than its singular points suggest. It then gets all the terms.
            for gain in dict.fromkeys([gain_of(float(length / radius)), 1.0]):
                after, tails, self._converged = series.carried(before, gain, octaves)
                if self._converged:
                    break
            errors = [a + b for a, b in zip(tails, series.rounding(start, end, before, after), strict=True)]
            roots = precise_roots(self.system, point, _phases(after[: len(position.roots)]))
            last = series.factors(roots)
            new = Probes.random([abs(c).upper() for c in series.masters_of(errors, last)], f"{start} {end}")
            probes = series.carried_probes(position.probes, first, last, gain, octaves, new)
            values = iter(series.masters_of(after, last))
            return State(
                point, [list(islice(values, count)) for count in self.counts], _phases(roots), probes
            )

    @cached_property
    def _points(self) -> list[SingularPoint]:
        return singular_points(self.system, self.contour)

    def was_too_long(self, before: State, after: State) -> bool:
        return not self._converged

    def enter(self, state: State) -> State:
        return state

    def leave(self, position: State, point: Point) -> State:
        return position

    def flip(self, position: State, signs: Sequence[int], roots: tuple[complex, ...]) -> State:
        pairs = zip(position.masters, signs, strict=True)
        masters = [[c if sign > 0 else _negated(c) for c in master] for master, sign in pairs]
        probes = replace(
            position.probes, scaled=position.probes.scaled * np.repeat(signs, self.counts)[:, None]
        )
        return replace(position, masters=masters, roots=roots, probes=probes)

    def readout(self, stops: Sequence[fmpq]) -> NoReturn:
        raise TypeError("a power series is read only at the end of its step")


def _phases(roots: Sequence[acb]) -> tuple[complex, ...]:
    return tuple(complex(root / abs(root)) for root in roots)


def _negated(c: acb) -> acb:
    """Without rounding. python-flint's ``acb.neg(exact=True)`` returns c itself."""
    return acb(c.real.neg(exact=True), c.imag.neg(exact=True))
