"""A stepper that shares no code with ours serves every kind of transport, by ``reach`` and ``step`` alone."""

from fractions import Fraction
from itertools import accumulate, islice

import mpmath
import numpy as np
import pytest
from flint import acb, acb_mat, arb, ctx, fmpq
from support import assert_digits

import gridder
from gridder.algebra.exact import Exact
from gridder.solver.contour.curve import Contour
from gridder.solver.contour.position import unpacked
from gridder.solver.contour.probes import Probes
from gridder.solver.contour.state import State
from gridder.solver.transport import choice
from gridder.solver.transport.grid_paths import SeededLine, seed_at, sweep
from gridder.solver.transport.hops import Hopper
from gridder.solver.transport.stepper import Step, Stepper
from gridder.systems.selection import select

DILOGARITHM = {
    "variables": ["x"],
    "masters": ["one", "g", "h"],
    "equations": {"x": {"g": {"one": "eps/(1 - x)"}, "h": {"g": "eps/x"}}},
    "thresholds": ["x - 1 + i0"],
    "boundary": {
        "at": {"x": "1/2"},
        "values": {"one": 1, "g": "eps Log[2]", "h": "eps^2 (Pi^2/12 - Log[2]^2/2)"},
    },
}
LEVELS = 12


class Extrapolation(Stepper):
    """The method of Gragg, Bulirsch and Stoer, for the equations above. Its reach is far too bold."""

    order = 2 * LEVELS
    excesses = None

    def __init__(self, system, counts, contour, precision, substitute):
        self.counts, self.contour, self.precision = counts, contour, precision

    def reach(self, offsets, is_logarithmic):
        return 0 if is_logarithmic else 0.7 * np.abs(offsets).min(initial=np.inf)

    def step(self, position, segment):
        state = unpacked(position, self.counts, self.contour.at(segment.start))
        with ctx.workprec(self.precision.bits):
            columns = [[c for master in state.masters for c in master], *state.probes.columns()]
            first, row = acb_mat(columns).transpose(), []
            for level in range(1, LEVELS + 1):
                above, row = row, [self.midpoints(first, segment, 2 * level)]
                for k, earlier in enumerate(above, 1):
                    row.append(row[-1] + (row[-1] - earlier) * acb(1 / (fmpq(level, level - k) ** 2 - 1)))
            values, *carried = row[-1].mid().transpose().tolist()
            errors = [abs(row[-1][n, 0] - above[-1][n, 0]).upper() for n in range(len(values))]
            new = Probes.random(errors, str(segment)).columns()
            probes = Probes.of([list(np.add(a, b)) for a, b in zip(carried, new, strict=True)])
            self.excesses.append(float(max(errors) * arb(10) ** self.precision.digits))
        rest = iter(values)
        masters = [list(islice(rest, count)) for count in self.counts]
        return Step(State(self.contour.at(segment.end), masters, (), probes), self.excesses[-1])

    def midpoints(self, first, segment, count):
        h = (segment.end - segment.start) * fmpq(1, count)
        before, now = first, first + self.matrix(segment.start) * first * h.ball()
        for k in range(1, count):
            before, now = now, before + self.matrix(segment.start + h * k) * now * (2 * h.ball())
        return now

    def matrix(self, t):
        x, slope = self.contour.curves[0].at(t).ball(), self.contour.slopes[0].at(t).ball()
        *firsts, size = [0, *accumulate(self.counts)]
        matrix = acb_mat(size, size)
        for master, entry in zip(range(1, len(firsts)), (slope / (1 - x), slope / x), strict=False):
            for k in range(1, self.counts[master]):
                matrix[firsts[master] + k, firsts[master - 1] + k - 1] = entry
        return matrix


@pytest.fixture
def system(monkeypatch):
    """The new stepper is named in ``choose_stepper``, and nothing else changes."""
    monkeypatch.setattr(choice, "ChebyshevStepper", Extrapolation)
    monkeypatch.setattr(Extrapolation, "excesses", [])
    with mpmath.workdps(40):
        yield gridder.load_system(DILOGARITHM)
    assert Extrapolation.excesses


def dilogarithm(x):
    return mpmath.polylog(2, mpmath.mpc(x, "1e-50"))


def test_it_evaluates_beyond_a_threshold_in_segments_that_the_controller_shortens(system):
    result = system.evaluate({"x": 3}, 14, orders=[2], integrals=["h"])
    assert_digits(result, {"h": [dilogarithm(3)]}, 14)
    assert max(Extrapolation.excesses) > 1e6


def test_it_serves_a_limit(system):
    result = system.evaluate({"x": 1}, 10, orders=[2], integrals=["h"])
    assert_digits(result, {"h": [mpmath.zeta(2)]}, 10)


def test_it_serves_a_line_of_a_grid(system):
    model, stops = system._model, [Fraction(k, 7) for k in (1, 2, 5, 6, 9, 10)]
    selection = select(model, ["h"], [2])
    seed = seed_at(model, selection, (Exact.of(0.5),), 18)
    line = Contour.line((Exact.of(0),), (Exact.of(1),))
    values, errors = sweep(model, selection, SeededLine(seed, line, 0.5, stops), 1e-11)
    truth = [complex(dilogarithm(mpmath.mpf(x.numerator) / x.denominator)) for x in stops]
    assert (np.abs(values.ravel() - truth) <= errors.ravel() + 1e-15).all() and errors.max() < 3e-11


def test_it_serves_hops(system, monkeypatch):
    hops, take = [], Hopper.take
    monkeypatch.setattr(Hopper, "take", lambda *given: hops.append(take(*given)) or hops[-1])
    xs = np.linspace(0.3, 0.45, 12)
    dataset = system.evaluate_many({"x": xs}, 8, orders=[2], integrals=["h"])
    misses = np.abs(dataset.value.values.ravel() - [complex(dilogarithm(x)) for x in xs])
    assert (misses <= dataset.error.values.ravel() + 1e-15).all() and dataset.error.max() < 1e-8
    assert sum(hop is not None for hop in hops) >= len(xs)
