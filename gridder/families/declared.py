"""What a family file declares, its boundary and its i0, against values from the propagators themselves."""

import math
import warnings
from collections.abc import Collection, Iterator, Sequence
from random import Random

from flint import acb, arb, ctx, fmpq, fmpq_mpoly

from gridder.algebra.exact import Exact, Point, describe_point, value_at
from gridder.algebra.flint_state import one_at_a_time
from gridder.errors import GridderError
from gridder.families.family_file import FamilyFile
from gridder.families.family_section import fresh_masters, has_fresh_masters
from gridder.families.propagators.points import euclidean_point, is_proven, proven_direction, symanzik_slopes
from gridder.progress import stage
from gridder.solver.contour.precision import GUARD_DIGITS, Precision
from gridder.solver.contour.state import log10_of_largest
from gridder.solver.transport.path_solver import PathSolver
from gridder.systems.curves import singular_curves
from gridder.systems.model import Conditions, SystemModel, Threshold
from gridder.systems.selection import select

_DIGITS = 8
_CANDIDATES, _GROWTH = 500, 1.02
"""Points to choose from, whose coordinates grow to some 10⁴."""
_DIRECTION_POINTS = 3
_MARGIN = 10
"""Over the errors, before two values count as different."""


@one_at_a_time()
def check_declared(file: FamilyFile, system: SystemModel) -> None:
    """Warn of each declaration that the propagators contradict. It still holds, as it may be meant."""
    if system.family is None:
        return
    for what, point in _doubts(file, system):
        place = describe_point(system.variables, point)
        try:
            with stage(f"checking {what}"):
                wrong = _wrong_master(system, point)
        except GridderError as error:
            warnings.warn(f"{what} of {system.name} could not be checked at {place}: {error}", stacklevel=2)
            continue
        if wrong:
            warnings.warn(
                f"{what} of {system.name} contradicts its propagators: at {place} it makes {wrong} differ "
                "from the integral with Feynman's i0. The system follows what you declared; leave that out "
                "of the family file to get the integral",
                stacklevel=2,
            )
            return


def _doubts(file: FamilyFile, system: SystemModel) -> Iterator[tuple[str, Point]]:
    """What the Symanzik polynomial does not prove, each with a point at which it matters."""
    boundary = system.boundary
    home = boundary.toward if isinstance(boundary, Conditions) else boundary.point

    family, tops = file.request.family, file.request.tops
    masses = {k for k, x in enumerate(euclidean_point(family)) if x > 0 and home[k].re > 0}
    points = list(_points(system, masses))

    def crossed(point: Point) -> list[Threshold]:
        return [t for t in system.thresholds if _value(t, point) * _value(t, home) < 0]

    if "boundary" in file.fields or "start" in file.fields:
        near = (
            p
            for p in points
            if not crossed(p) and all(x.re * y.re >= 0 for x, y in zip(p, home, strict=True))
        )
        yield "the boundary", next(near, home)
    direction = proven_direction(family, tops)
    for threshold in system.thresholds:
        if not follows_from(threshold, direction):
            beyond = sorted((p for p in points if threshold in crossed(p)), key=lambda p: len(crossed(p)))
            yield from (("the i0 of a threshold", point) for point in beyond[:1])
    declared = system.i0_direction if "i0_direction" in file.fields else None
    if declared and not is_proven(declared, symanzik_slopes(family, tops)):
        curves = [system.field.factors[index] for index in singular_curves(system)]
        by_signs = {
            tuple(value_at(c, p).re * value_at(c, home).re < 0 for c in curves): p for p in reversed(points)
        }
        for signs in sorted(filter(any, by_signs), key=sum)[-_DIRECTION_POINTS:]:
            yield "the i0_direction", by_signs[signs]


def _value(threshold: Threshold, point: Point) -> arb:
    """Its real part, with principal roots."""
    values = [x.ball().sqrt() if k in threshold.rooted else x.ball() for k, x in enumerate(point)]
    total = acb(0)
    for number, polynomial in threshold.summands or ((fmpq(1), threshold.polynomial),):
        for powers, coefficient in polynomial.terms():
            factors = (x ** int(power) for x, power in zip(values, powers, strict=False))
            total += math.prod(factors, start=acb(number).sqrt() * coefficient)
    return total.real


def follows_from(threshold: Threshold, direction: Sequence[int] | None) -> bool:
    """Whether it moves to its declared side along the proven direction, everywhere."""
    if direction is None or threshold.has_roots:
        return False
    slope: fmpq_mpoly = sum(threshold.polynomial.derivative(k) * step for k, step in enumerate(direction))
    return bool(slope.is_constant() and slope and slope.leading_coefficient() * threshold.side > 0)


def _points(system: SystemModel, masses: Collection[int]) -> Iterator[Point]:
    """Regular points with whole coordinates, from small to large. Masses are positive."""
    random = Random(0)
    for attempt in range(_CANDIDATES):
        largest = 2 + round(_GROWTH**attempt)
        sizes = [random.randint(1, random.choice((4, largest))) for _ in system.variables]
        point = tuple(
            Exact.of(size if k in masses else size * random.choice((-1, 1))) for k, size in enumerate(sizes)
        )
        if has_fresh_masters(system, point):
            yield point


def _wrong_master(system: SystemModel, point: Point) -> str | None:
    counts = select(system).counts
    carried = PathSolver(system, counts, Precision(_DIGITS + GUARD_DIGITS)).state_at(point).balls()
    with ctx.workprec(8 * _DIGITS):
        for name, ours, theirs in zip(
            system.masters, carried, fresh_masters(system, point, counts, _DIGITS), strict=True
        ):
            differences = [a - b for a, b in zip(ours, theirs, strict=True)]
            mismatch = log10_of_largest(d for d in differences if abs(d.mid()) > _MARGIN * d.rad())
            if mismatch > log10_of_largest(theirs) - _DIGITS:
                return name
    return None
