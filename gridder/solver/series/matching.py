"""Matching (section 3.3): the constants c for which particular + Y·c equals a state, and the error of that.

A truncated series is the beginning of an exact solution whose values at the matching point are off by
the omitted terms. These join the state's own error, and the probes carry both through the same equations.
"""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice
from random import Random

from flint import acb, arb, ctx

from gridder.solver.contour.probes import SAFETY, stated_error_of_balls
from gridder.solver.contour.state import State
from gridder.solver.series.blocks import DiagonalBlock
from gridder.solver.series.effort import lacking_bits
from gridder.solver.series.generalised import Power, Series, Term, ball_around_zero, is_divergent, monomial_at
from gridder.solver.series.local import AtReach, LocalEquations, Masters, Row, form

Values = Sequence[Sequence[acb]]
"""The values of a solution are indexed by master and order in ε."""

_PROBE_DIGITS = 3.5
"""The probes need only this many digits, so their series are shorter."""

DOUBT = 64
"""A term counts as present only if it exceeds its stated error by this factor."""


@dataclass(frozen=True)
class Matched:
    masters: Masters
    samples: AtReach
    probes: list[Masters]
    probe_order: int
    lacking: float
    """The bits by which the series is shorter than was asked for."""


def match(equations: LocalEquations, plan: list[list[int]], values: Values) -> Masters:
    """The solution with these values at the chart's reach."""
    x = equations.chart.reach

    def rule(block: DiagonalBlock, k: int, particular: list[Series], order: int) -> list[Series]:
        rest = [(values[m][k] - own(x)).mid() for m, own in zip(block.members, particular, strict=True)]
        return block.general(particular, [c.mid() for c in block.constants(rest, order)], order)

    return equations.solve(plan, rule)


def match_state(
    equations: LocalEquations,
    state: State,
    digits: int,
    terms: int,
    rows: Sequence[Row] = (),
    order: int = 0,
) -> Matched:
    """A solution with ``terms`` powers, from which the rows can be formed up to O(x^order)."""
    masters = match(equations, equations.plan(terms, rows, order), state.masters)
    samples = equations.sample(masters)
    errors = [
        [(tail + abs(value - target)).upper() for tail, value, target in zip(*own, strict=False)]
        for own in zip(samples.tails, samples.values, state.masters, strict=True)
    ]
    probe_terms = min(terms, 2 + math.ceil(_PROBE_DIGITS * terms / (digits + 4)))
    probe_order = min(order, probe_terms + 1)
    plan = equations.plan(probe_terms, rows, probe_order)
    given = [[list(islice(c, count)) for count in state.counts] for c in map(iter, state.probes.columns())]
    starts = _with_errors(given, errors)
    probes = [match(equations, plan, start) for start in starts]
    return Matched(masters, samples, probes, probe_order, lacking_bits(samples.values, errors, digits))


def _with_errors(probes: Sequence[Values], errors: Sequence[Sequence[arb]]) -> list[Values]:
    """Add further errors to each probe, under random phases."""
    # The phases must differ from step to step, or the probes would stay parallel.
    random = Random(f"1 {sum((e for own in errors for e in own), arb(0)).mid().man_exp()}")
    return [
        [
            [
                (c + error * acb(cmath.rect(1, random.uniform(0, math.tau)))).mid()
                for c, error in zip(*own, strict=False)
            ]
            for own in zip(probe, errors, strict=True)
        ]
        for probe in probes
    ]


@dataclass(frozen=True)
class LateTerms:
    """The terms of a series beyond those of its probes. Each may be off by ``error``, anywhere up to x."""

    series: Series
    error: arb
    x: acb
    bits: int

    @property
    def bound(self) -> arb:
        """A bound on the error of the sum of these terms."""
        return self.error * sum(part.length() for part in self.series.parts.values())

    def terms(self) -> list[Term]:
        """The terms with their errors as radii, except those that their errors cannot tell from zero."""
        kept = []
        with ctx.workprec(self.bits):
            for power, log, c in self.series.terms():
                error = self.error / _largest_size(self.x, power, log) + c.rad()
                if abs(c.mid()) > DOUBT * error:
                    kept.append((power, log, c.mid() + ball_around_zero(error)))
        return kept


def with_error_bars(
    series: Series, matched: Matched, row: Row, k: int, x: acb, keeps_divergent: bool = False
) -> tuple[Series, arb, LateTerms]:
    """The series of a row at ε^k: its first terms as ``probed`` gives them, and the others."""
    order = matched.probe_order
    probes = [form(row, probe, k, order) for probe in matched.probes]
    error = SAFETY * max(probe.last_terms(x, 3) for probe in probes)
    late = LateTerms(series.starting_at(order), error, x, ctx.prec)
    return *probed(series.truncated(order), probes, x, keeps_divergent), late


def probed(
    series: Series, probes: Sequence[Series], x: acb, keeps_divergent: bool = False
) -> tuple[Series, arb]:
    """A series with its errors as radii, and a bound up to x on what is left out.

    A term that its error cannot tell from zero is taken to be absent, and its size goes into the bound.
    The constant term always stays. So may those that diverge, whose errors then grow toward the centre.
    """
    by_term: dict[tuple[Power, int], list[acb]] = {}
    for power, log, c in (term for probe in probes for term in probe.terms()):
        by_term.setdefault((power, log), []).append(c)
    coefficients = dict.fromkeys(by_term, acb(0)) | {(p, log): c for p, log, c in series.terms()}

    kept: list[Term] = []
    left_out = arb(0)
    for (power, log), c in coefficients.items():
        error = (stated_error_of_balls(by_term.get((power, log), ())) + c.rad()).upper()
        stays = (power, log) == (0, 0) or (keeps_divergent and is_divergent(power, log))
        if stays or abs(c.mid()) > DOUBT * error:
            kept.append((power, log, c.mid() + ball_around_zero(error)))
        else:
            left_out += (c.abs_upper() + error) * _largest_size(x, power, log)
    return Series.of(kept, series.order), left_out.upper()


def _largest_size(x: acb, power: Power, log: int) -> arb:
    """The largest value of a power and logarithm between 0 and x; for one that diverges, that near x."""
    size = abs(monomial_at(x, power))
    if log:
        size *= (abs(x.log()) + (1 if is_divergent(power, log) else float(log / power))) ** log
    return size.upper()
