"""The flows of a plan at one numerical ε: from η = ∞ through the lower half plane to η = 0.

There Im η < 0 is the i0 itself, so no threshold is met. At η = 0 a solution is a sum of η^(a + bε) times
series, and the integral in dimensional regularisation is the coefficient of η⁰ among those with b = 0.
"""

import cmath
import math
from collections.abc import Mapping, Sequence
from itertools import pairwise
from random import Random
from typing import NamedTuple

from flint import acb, arb, ctx, fmpq

from gridder.errors import GridderError
from gridder.families.flow.closed import value_of
from gridder.families.flow.infinity import LEAST_AGREEMENT, Inconsistent, from_infinity
from gridder.families.flow.plan import AtInfinity, Flow, Plan
from gridder.solver.recurrence.equations import RationalRows, valuation
from gridder.solver.recurrence.pool import Pool
from gridder.solver.recurrence.singular import LocalSolution, Series
from gridder.solver.recurrence.taylor import SHARE_OF_RADIUS, TaylorSteps, gain_of

BELOW = -math.pi / 2
"""The middle of the half plane of η in which a flow runs, unless complex scales turn it."""

_END_SHARE = 1 / 8
"""The share of their radius at which the series at both ends are summed. They cost more than Taylor's."""

_TURNS = (0.0, 0.3, -0.3, 0.6, -0.6, 0.9, -0.9)
"""The angles of the rays to try, from the middle of the half plane. Spurious poles may be anywhere."""

_JITTER = 0.2
"""The spread of the paths. Each sample takes its own, so that its errors show in the fit."""

_ROUNDING_BITS = 40
"""The bits of the arithmetic beyond the truncation, below which a sum must cancel to be dropped."""

_SIMPLE_FRACTION = 3
"""An exponent a + bε with a denominator up to this has b = 0."""

_SPARE_TERMS, _MOST_STEPS = 2, 20_000


class EpsSample(NamedTuple):
    eps: fmpq
    bits: int
    """The precision at which the series are cut off."""
    direction: float = BELOW
    agreement: int = LEAST_AGREEMENT
    """The bits to which terms that diverge at η = 0 have to cancel."""


class Divergent(Inconsistent):
    """Terms that diverge at η = 0 do not cancel. The argument is the binary logarithm of what is left."""

    def __str__(self) -> str:
        return "terms that diverge without the auxiliary mass do not cancel"


def integrals_at(plan: Plan, sample: EpsSample) -> list[acb]:
    """The plan's integrals, with the factor exp(ε γ_E) for each loop."""
    known: dict[int, acb] = {}
    random = Random(str(sample))
    with ctx.workprec(sample.bits + 2 * _ROUNDING_BITS):
        for flow in plan.flows:
            known.update(zip(flow.results, _solve(flow, sample, known, random), strict=True))
        measure = (arb.const_euler() * sample.eps * plan.loops).exp()
        return [(value_of(terms, sample.eps, known) * measure).mid() for terms in plan.integrals]


def _solve(flow: Flow, sample: EpsSample, known: dict[int, acb], random: Random) -> list[acb]:
    eps, bits, boundary = sample.eps, sample.bits, flow.boundary
    if not flow.equations.rows:
        return [acb(0)] * len(flow.results)
    (blocks, targets), points = flow.equations.at(eps), flow.equations.singular_points(eps)
    shares = [_END_SHARE * (1 - _JITTER * random.random()) for _ in range(2)]
    far, near = max(map(abs, points), default=1.0) / shares[0], min(map(abs, points), default=1.0) * shares[1]
    turn = _JITTER * (random.random() - 0.5)
    if isinstance(boundary, AtInfinity):
        rays = (cmath.rect(1, sample.direction + turn + each) for each in _TURNS)
        path = min((_steps(far * ray, near * ray, points) for ray in rays), key=len)
        conditions = {c: value_of(terms, eps, known) for c, terms in boundary.conditions.items()}
        flat = max((c.n + boundary.regions.exponent(c.hard, eps)[1] for c in conditions), default=0)
        local = LocalSolution(
            [rows.at_infinity() for rows in blocks],
            Pool(bits + _ROUNDING_BITS),
            bits,
            (1 / acb(path[0][0])).mid(),
            shares[0],
            flat,
        )
        values = from_infinity(local, boundary.regions, eps, conditions, len(flow.equations.rows))
    else:
        first = float(boundary.eta)
        ends = (cmath.rect(min(near, first), (BELOW + turn + each) / 2) for each in _TURNS)
        path = min((_steps(first, end, points) for end in ends), key=len)
        values = [value_of(terms, eps, known) for terms in boundary.masters]
    if len(path) > _MOST_STEPS:
        raise GridderError("the singular points of the flow in the auxiliary mass leave no way to zero")
    steps = TaylorSteps(blocks, len(values), Pool(bits + _ROUNDING_BITS), bits + _SPARE_TERMS)
    steps.load(values)
    for (start, radius), (end, _) in pairwise(path):
        gain = gain_of(abs(end - start) / radius)
        steps.aim(acb(start), acb(end))
        steps.step(math.ceil(bits / gain) + _SPARE_TERMS, gain, bits + _ROUNDING_BITS)
    return _at_zero(blocks, targets, steps.values(), acb(path[-1][0]), shares[1], sample)


def _steps(start: complex, end: complex, points: Sequence[complex]) -> list[tuple[complex, float]]:
    """Points on a straight line, each with its radius of convergence."""
    path: list[tuple[complex, float]] = []
    while len(path) <= _MOST_STEPS:
        path.append((start, radius := min(abs(start - point) for point in (0, *points))))
        if start == end:
            break
        share = SHARE_OF_RADIUS * radius / abs(end - start)
        start = end if share >= 1 else start + (end - start) * share
    return path


def _at_zero(
    blocks: Sequence[RationalRows],
    targets: Sequence[RationalRows],
    values: Sequence[acb],
    eta: acb,
    share: float,
    sample: EpsSample,
) -> list[acb]:
    poles = max((-rows.power - valuation(p) for rows in targets for p in rows.numerators.values()), default=0)
    local = LocalSolution(blocks, Pool(sample.bits + _ROUNDING_BITS), sample.bits, eta, share, poles)
    for block in local.blocks:
        local.match(block, values)
    return [_constant_term(local, target, sample.agreement) for target in targets]


def _constant_term(local: LocalSolution, target: RationalRows, agreement: int) -> acb:
    """The target's term η⁰. Its denominator is 1 at η = 0, and so does not change a term that leads."""
    polynomials = local.pool.polynomials(target.numerators.values(), target.power)
    products = [(terms, column) for terms, (_, column) in zip(polynomials, target.numerators, strict=True)]

    def below(end: int, part: Mapping[int, Series]) -> Series:
        return local.sum([(terms, part[column]) for terms, column in products if part.get(column)], end)

    series = below(1, local.parts[fmpq(0)])
    # No dimension tames a negative power or a logarithm whose exponent is free of ε.
    divergent = [below(0, part) for fraction, part in local.parts.items() if fraction.q <= _SIMPLE_FRACTION]
    if (size := local.size([*divergent, series[1:]])) > local.size_of_products(products) - agreement:
        raise Divergent(size)
    return local.coefficient(series, 0)
