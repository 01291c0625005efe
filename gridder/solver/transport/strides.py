"""The way along a line of a grid in few, long segments.

Segments in t creep up to each singular point, and pass most stops one at a time. A *stride* saves on both:
- it is a Chebyshev series in t or in log(t - τ), for the nearest singular point τ ahead or behind,
  whichever reaches furthest;
- it goes straight over a weak pole, A = ε R/(t - τ) + ..., where a solution is either analytic or has a
  logarithm that shows in the last coefficients.

Strides enter the probes like any segment. Where one fails, the usual segments and detours take over.
"""

import math
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from flint import arb, ctx, fmpq, fmpq_poly

from gridder.algebra.exact import Exact, fraction_key, rational
from gridder.solver.chebyshev.coefficients import NO_SLOTS
from gridder.solver.chebyshev.limbs import LANES, split, split_complex
from gridder.solver.contour.curve import Curve
from gridder.solver.contour.narrows import Surroundings
from gridder.solver.contour.singular import SingularPoint
from gridder.solver.transport.chebyshev_stepper import ChebyshevStepper
from gridder.solver.transport.curve_tables import curve_table
from gridder.solver.transport.path_solver import Leg, PathSolver
from gridder.solver.transport.stop_values import Position, StopValues
from gridder.systems.curves import weak_curves
from gridder.systems.direct_sum import DirectSum

_MOST_E_FOLDS = 5.0
"""Of one stride. Its error is that of its larger end, and other sheets have singular points 2π away."""
_RATIO_BITS = 5
"""Of (end - τ)/(start - τ). Few ratios make their nodes worth keeping."""
_LEAST_CLEARANCE = 0.5
"""|T_n| at a pole that is crossed: 1 midway between two nodes, 0 on one."""
_SHORTENING, _TRIALS = 0.97, 40
_MOST_STRIDES = 200
"""Of one line. More are a sign of a narrow, which funnels pass better."""
_LEAP = 100
"""A stride fails if its last coefficients exceed both the cut-off and the error so far by this factor."""
_UNNOTICED = 0.1
"""Last coefficients below this share of their unknown's error are not its cause."""

_Key = tuple[int, int]


class _Stride(NamedTuple):
    start: fmpq
    end: fmpq
    tip: fmpq | None
    """The τ of its logarithm, if it has one."""

    def units(self, places: Sequence[fmpq]) -> list[fmpq] | list[arb]:
        """The argument of the Chebyshev polynomials at places between the ends."""
        start, end, tip = self
        if tip is None:
            middle, half = (start + end) / 2, (end - start) / 2
            return [(t - middle) / half for t in places]
        first, half = arb(start - tip), arb((end - tip) / (start - tip)).log() / 2
        return [((t - tip) / first).log() / half - 1 for t in places]

    def among(self, places: Sequence[fmpq]) -> list[fmpq]:
        low, high = sorted([self.start, self.end])
        return [t for t in places if low <= t <= high]


def read_in_strides(paths: PathSolver, leg: Leg, stops: Sequence[fmpq]) -> StopValues:
    """As ``PathSolver.read``, for a leg that ``allows_strides``."""
    strider = _Strider(paths, leg, stops)
    first = strider.stepper.enter(leg.state)
    strider.readout.take_at(leg.t, first)
    strider.visit(first, [t for t in stops if t > leg.t])
    strider.visit(first, [t for t in reversed(stops) if t < leg.t])
    return strider.readout


def allows_strides(paths: PathSolver, leg: Leg) -> bool:
    solver = leg.solver
    return solver.stepper.is_nodal and solver.contour.is_real and not isinstance(paths.system, DirectSum)


class _Strider:
    def __init__(self, paths: PathSolver, leg: Leg, stops: Sequence[fmpq]) -> None:
        self._paths, self._leg = paths, leg
        assert isinstance(leg.solver.stepper, ChebyshevStepper)
        self.stepper = leg.solver.stepper
        self.readout = self.stepper.readout(stops)
        self._tables: dict[_Key, np.ndarray] = {}
        low, high = min(stops[0], leg.t), max(stops[-1], leg.t)
        self._steps, self._span = 0, high - low
        weak = {id(paths.system.field.factors[index]) for index in weak_curves(paths.system)}
        poles = (point.location.re for point in leg.solver.obstacles if _is_weak(point, weak))
        self._set_poles([pole for pole in poles if low < pole < high])

    def visit(self, position: Position, stops: list[fmpq]) -> None:
        """Stops on one side of the leg's state, in the order of travel."""
        t, is_tame = self._leg.t, True
        while stops:
            forward, wall = stops[0] > t, self._nearest(t, stops[0] > t)
            free = [stop for stop in stops if wall is None or (stop < wall) == forward]
            while is_tame and free and t != free[-1]:
                stride = self._longest(t, free[-1]) if self._steps < _MOST_STRIDES else None
                after = self._take(position, stride) if stride else None
                if stride and after:
                    position, t = after, stride.end
                elif stride and self._poles:
                    blamed = stride.among(self._poles) or self._poles
                    self._set_poles([pole for pole in self._poles if pole not in blamed])
                    break
                else:
                    is_tame = False
            stops = [stop for stop in stops if (stop > t if forward else stop < t)]
            if stops and not (is_tame and free):
                passed = stops[:1] if is_tame else stops
                position = self._paths.follow(self._leg._replace(t=t), position, passed, self.readout)
                t, stops = passed[-1], stops[len(passed) :]

    def _set_poles(self, poles: list[fmpq]) -> None:
        """Those that strides may cross. All other singular points limit their reach."""
        locations = (point.location for point in self._leg.solver.obstacles)
        others = [z for z in locations if z.im or z.re not in poles]
        self._poles, self._surroundings = poles, Surroundings(others)
        self._walls = sorted(z.re for z in others if not z.im)
        self._seen: dict[_Key, np.ndarray] = {}

    def _offsets(self, origin: fmpq, t: fmpq) -> np.ndarray:
        """(τ - origin)/(t - origin) for the singular points τ that limit the reach."""
        if (key := fraction_key(origin)) not in self._seen:
            self._seen[key] = self._surroundings.offsets(Exact(origin), Exact(origin + self._span))
        return self._seen[key] * float(self._span / (t - origin))

    def _nearest(self, t: fmpq, above: bool) -> fmpq | None:
        index = bisect_left(self._walls, t) - (not above)
        return self._walls[index] if 0 <= index < len(self._walls) else None

    def _longest(self, start: fmpq, goal: fmpq) -> _Stride | None:
        tips = [tip for above in (True, False) if (tip := self._nearest(start, above)) is not None]
        choices = [self._linear(start, goal, tips), *(self._logarithmic(start, goal, tip) for tip in tips)]
        found = []
        for strides in choices:
            if stride := next(filter(self._clears_poles, strides), None):
                if stride.end == goal:
                    return stride
                found.append(stride)
        return max(found, key=lambda stride: abs(stride.end - start), default=None)

    def _linear(self, start: fmpq, goal: fmpq, tips: Sequence[fmpq]) -> Iterator[_Stride]:
        """The longest stride in t, and then shorter ones."""
        origin = min(tips, key=lambda tip: abs(tip - start), default=start)
        if abs(origin - start) > self._span:
            origin = start
        offsets = self._offsets(origin, origin + goal - start) - float((start - origin) / (goal - start))
        share = min(1.0, self.stepper.reach(offsets))
        for trial in range(_TRIALS if share else 0):
            yield _Stride(start, start + (goal - start) * rational(share * _SHORTENING**trial), None)

    def _logarithmic(self, start: fmpq, goal: fmpq, tip: fmpq) -> Iterator[_Stride]:
        """The same in log(t - tip)."""
        whole = (goal - tip) / (start - tip)
        sign, offsets = 1 if whole > 1 else -1, self._offsets(tip, start)
        # The tip itself may be off by rounding, and other points so close to it are out of reach too.
        logarithms = np.log(offsets[np.abs(offsets) > math.exp(-4 * _MOST_E_FOLDS)])
        length = min(_MOST_E_FOLDS, self.stepper.reach(sign * logarithms))
        for trial in range(_TRIALS):
            factor = rational(math.exp(sign * length * _SHORTENING**trial))
            ratio = whole if (factor - whole) * sign >= 0 else _short(factor)
            if ratio == 1:
                return
            yield _Stride(start, tip + (start - tip) * ratio, tip)

    def _clears_poles(self, stride: _Stride) -> bool:
        """A node close to a pole would magnify the error so far, and an end may not lie on one."""
        if not (poles := self._poles and stride.among(self._poles)):
            return True
        units = map(float, stride.units(poles))
        count = self.stepper.nodes
        return all(abs(c) < 1 and abs(math.cos(count * math.acos(c))) >= _LEAST_CLEARANCE for c in units)

    def _take(self, position: Position, stride: _Stride) -> Position | None:
        """The position at the end, with the stops on the way read. None if the series does not converge."""
        stepper, (start, end, tip) = self.stepper, stride
        self._steps += 1
        if tip is None:
            after = stepper.step(position, Exact(start), Exact(end))
        else:
            span = split_complex([Exact(tip), Exact(start - tip), Exact.of(0)], stepper.limbs)
            nodes, span[2, 0] = _exponentials((end - tip) / (start - tip), stepper.nodes, stepper.limbs)
            tape = stepper.equations.writer.tape(stepper.limbs)
            after = stepper.solve(
                position, stepper.work, nodes, span, self._table(tip), NO_SLOTS, tape, self._steps
            )
        if not self._has_converged(position, after):
            return None
        self.readout.take_between(start, end, stride.units)
        self.readout.take_at(end, after)
        return after

    def _has_converged(self, before: Position, after: Position) -> bool:
        """Judged over all masters. One that is far smaller may lose digits, which its probes then show."""
        stepper = self.stepper
        varying, probes = stepper.work.varies.nonzero()[0], slice(stepper.limbs, None)
        last = np.abs(stepper.work.solution[varying, -1, :, 0, 1:3])
        cut_off = np.abs(after.unknowns[:, :, 0]).max(initial=0) * 10.0**-stepper.digits
        if last.max(initial=0) <= _LEAP * cut_off:
            return True
        last, so_far = last.max(axis=(1, 2)), np.abs(before.unknowns[:, :, probes]).max()
        # Where the equations magnify the errors of other masters, those show in the last coefficients too.
        is_magnified = last <= _UNNOTICED * np.abs(after.unknowns[varying, :, probes]).max(axis=(1, 2))
        return bool((is_magnified | (last <= _LEAP * max(cut_off, so_far))).all())

    def _table(self, tip: fmpq) -> np.ndarray:
        """The curves, and their slopes dx/dw = (t - tip)·dx/dt in w = log(t - tip)."""
        if (key := fraction_key(tip)) not in self._tables:
            distance = Curve(fmpq_poly([-tip, 1]))
            self._tables[key] = curve_table(self.stepper.contour, self.stepper.limbs, distance)
        return self._tables[key]


def _is_weak(point: SingularPoint, weak: set[int]) -> bool:
    """``weak`` has the ids of the weak curves."""
    is_simple = len(point.curves) == 1 and point.curves[0][1] == 1 and not point.at_infinity
    return point.is_real and is_simple and id(point.curves[0][0]) in weak


def _short(ratio: fmpq) -> fmpq:
    """Rounded toward 1."""
    if ratio < 1:
        return 1 / _short(1 / ratio)
    unit = fmpq(2) ** (int(ratio.floor().bit_length()) - _RATIO_BITS)
    return (ratio / unit).floor() * unit


@lru_cache(maxsize=512)
def _exponentials(ratio: fmpq, count: int, limbs: int) -> tuple[np.ndarray, np.ndarray]:
    """ratio^((c + 1)/2) = exp(h·(c + 1)) at the Chebyshev nodes c, as [block, limb, lane]; and h."""
    with ctx.workprec(64 * (limbs + 1)):
        h = arb(ratio).log() / 2
        values = [(h * (1 - arb.cos_pi_fmpq(fmpq(2 * j + 1, 2 * count)))).exp() for j in range(count)]
    return split(values, limbs).reshape(-1, LANES, limbs).transpose(0, 2, 1).copy(), split([h], limbs)[0]
