"""The places where singular curves come close to a grid follow from their polynomials, or from a search.

The Chebyshev terms of a function fall like ρ^-n, where ρ belongs to the Bernstein ellipse through its nearest
singularity. With ρ ≥ 2 the last terms bound the error, however weak the singularity is. Nearer than that, a
weak one can hide between the nodes.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import combinations, pairwise, product
from typing import NamedTuple

import numpy as np
from flint import fmpq_mpoly
from numpy.typing import ArrayLike

from gridder.algebra.exact import rational
from gridder.grids.plan.curves import GridCurve
from gridder.grids.plan.extent import Extent, ranges_of
from gridder.grids.plan.gridmap import Place, moved
from gridder.grids.plan.locus import SHARES, PolynomialLocus
from gridder.grids.store.axes import PRODUCT_AXES, Axis, Floats, Panel

CLEAR = 2.0
"""The least ρ of a singularity that cannot hide in a panel."""

_NARROW = 0.1
"""The greatest width of a peak, as a share of its range."""
_MOST_LINES = 81
"""A curve is looked for on so many lines along each axis, unless it is a polynomial in few ranges."""
_ZOOMS = 30
_ROUGH_PARTS, _ROUGH_LINES = 8, 3
"""With more than three ranges, so many parts of each are screened, and so many lines are then solved."""


class Singularity(NamedTuple):
    """A point at which a curve meets a line of the grid, in the complex plane of that line's coordinate."""

    curve: GridCurve
    axis: int
    line: Place
    root: complex

    def is_peak(self, extents: Sequence[Extent]) -> bool:
        """Whether the root lies close above the range of its line."""
        low, high = float(extents[self.axis].low), float(extents[self.axis].high)
        return low <= self.root.real <= high and 0 < self.root.imag < _NARROW * (high - low)


def ellipses(panel: Panel, roots: ArrayLike) -> Floats:
    """The ρ of the panel's Bernstein ellipse through each root: 1 on the panel, and growing away from it."""
    z = np.asarray(roots, complex)
    first, last = panel.variable([panel.low, panel.high])
    if panel.scale != "linear":
        z = (z - panel.anchor) * (1 if panel.anchor <= panel.low else -1)
        with np.errstate(divide="ignore"):
            z = np.log(z) if panel.scale == "log" else np.sqrt(z)
    half_axis = (np.abs(z - first) + np.abs(z - last)) / abs(last - first)
    return np.asarray(np.exp(np.arccosh(np.maximum(half_axis, 1))))


def nearest_panel(axis: Axis, root: complex) -> tuple[float, Panel]:
    """The least ρ of a root, and the panel that has it."""
    return min(((float(ellipses(panel, root)), panel) for panel in axis.panels), key=lambda pair: pair[0])


def singularities(curve: GridCurve, extents: Sequence[Extent]) -> Iterator[Singularity]:
    """The curve on typical lines, and then on those where it comes closest. Conjugate roots are left out."""
    ranges = ranges_of(curve, extents)
    listed = [k for k, extent in enumerate(extents) if extent.values and curve.depends_on(k)]
    for values in product(*(extents[k].values for k in listed)):
        fixed = dict(zip(listed, values, strict=True))
        lines = [(axis, share, fixed) for share in SHARES for axis in ranges]
        for axis in ranges if len(ranges) > 1 else ():
            others = [k for k in ranges if k != axis]
            if isinstance(curve.locus, PolynomialLocus) and len(ranges) <= PRODUCT_AXES:
                shadows = _shadows([_put_in(curve.locus.polynomial, fixed)], axis, extents[axis])
                places = _critical_places(shadows, others, extents)
            else:
                places = _closest_places(curve, axis, others, fixed, extents)
            lines += [(axis, SHARES[0], fixed | place) for place in places]
        for axis, share, given in lines:
            line = tuple((given | {axis: Fraction(0)}).get(k, _at(e, share)) for k, e in enumerate(extents))
            yield from (Singularity(curve, axis, line, z) for z in curve.roots(axis, line) if z.imag >= 0)


def _at(extent: Extent, share: Fraction) -> Fraction:
    if extent.values:
        return extent.values[int(share * len(extent.values))]
    return extent.low + share * (extent.high - extent.low)


def _closest_places(
    curve: GridCurve,
    axis: int,
    others: Sequence[int],
    fixed: Mapping[int, Fraction],
    extents: Sequence[Extent],
) -> Iterator[dict[int, Fraction]]:
    """The places on the other axes at which a formula's roots come closest to the range of this one.

    They are the local minima of that distance on a lattice, and a compass search follows the least.
    """
    low, high = float(extents[axis].low), float(extents[axis].high)
    count = max(2, min(17, int(_MOST_LINES ** (1 / len(others)))))

    def place(shares: Sequence[Fraction]) -> dict[int, Fraction]:
        return {k: _at(extents[k], share) for k, share in zip(others, shares, strict=True)}

    def distance(shares: Sequence[Fraction]) -> float:
        given = {**fixed, **place(shares)}
        roots = curve.roots(axis, tuple(given.get(k, e.low) for k, e in enumerate(extents)))
        return min((abs(z - min(max(z.real, low), high)) for z in roots), default=math.inf)

    def neighbours(shares: Place, step: Fraction) -> Iterator[Place]:
        steps = ((k, x + sign * step) for k, x in enumerate(shares) for sign in (1, -1))
        return (moved(shares, k, x) for k, x in steps if 0 <= x <= 1)

    step = Fraction(1, count - 1)
    if len(others) < PRODUCT_AXES:
        lattice = {s: distance(s) for s in product([k * step for k in range(count)], repeat=len(others))}
        minima = [s for s, d in lattice.items() if all(d <= lattice[n] for n in neighbours(s, step))]
    else:
        step = Fraction(1, _ROUGH_PARTS)
        lattice = {s: distance(s) for s in _shortest_steps(curve, axis, others, fixed, extents)}
        minima = [*lattice]
    minima = [s for s in minima if lattice[s] < high - low]
    yield from map(place, minima)
    best = min(minima, key=lattice.__getitem__, default=None)
    for _ in range(_ZOOMS):
        if best is None or not 0 < (least := distance(best)) < _NARROW * (high - low):
            break
        step /= 2
        around = {s: distance(s) for s in neighbours(best, step)}
        best = min([best, *around], key=lambda s: around.get(s, least))
        if max(around.values()) < 1.1 * least:
            break
    if best is not None and best not in lattice:
        yield place(best)


def _shortest_steps(
    curve: GridCurve,
    axis: int,
    others: Sequence[int],
    fixed: Mapping[int, Fraction],
    extents: Sequence[Extent],
) -> list[Place]:
    """The lines of a lattice, as shares of the other ranges, with the shortest Newton steps to a curve.

    Among many ranges this stands in for the roots on each line, which take a thousand times as long.
    """
    shares, ranges = [Fraction(2 * k + 1, 2 * _ROUGH_PARTS) for k in range(_ROUGH_PARTS)], [*others, axis]
    spans = np.ix_(*([float(_at(extents[k], share)) for share in shares] for k in ranges))
    given = dict(zip(ranges, spans, strict=True))
    coordinates = [given.get(k, float(fixed.get(k, e.low))) for k, e in enumerate(extents)]
    steps = np.broadcast_to(curve.locus.newton_step(axis, coordinates), (_ROUGH_PARTS,) * len(ranges))
    least = np.fmin.reduce(steps, axis=-1).astype(np.float32)  # Single precision hides the last bits.
    best = np.unravel_index(np.argsort(least, axis=None, kind="stable")[:_ROUGH_LINES], least.shape)
    return [tuple(shares[k] for k in line) for line in zip(*best, strict=True)]


def _critical_places(
    polynomials: Sequence[fmpq_mpoly], axes: Sequence[int], extents: Sequence[Extent]
) -> Iterator[dict[int, Fraction]]:
    """The places on these axes where the polynomials come closest to zero, and places between those."""
    *others, last = axes
    shadows = polynomials
    for axis in others:
        shadows = _shadows(shadows, axis, extents[axis])
    low, high, origin = extents[last].low, extents[last].high, (Fraction(0),) * len(extents)
    roots = (root for shadow in shadows for root in PolynomialLocus(shadow).roots(last, origin))
    critical = sorted({low, high, *(Fraction(root.real) for root in roots if low < root.real < high)})
    for x in [*(Fraction(float(a + SHARES[0] * (b - a))) for a, b in pairwise(critical)), *critical]:
        rest = [_put_in(polynomial, {last: x}) for polynomial in polynomials]
        yield from (
            place | {last: x} for place in (_critical_places(rest, others, extents) if others else [{}])
        )


def _shadows(polynomials: Sequence[fmpq_mpoly], axis: int, extent: Extent) -> list[fmpq_mpoly]:
    """The polynomials in the other coordinates that vanish where roots along an axis meet or leave its range.

    A root that nears the real axis meets its conjugate there.
    """
    moving = [p for p in polynomials if p.degrees()[axis] > 0]
    shadows = [_put_in(p, {axis: end}) for p in polynomials for end in (extent.low, extent.high)]
    shadows += [p.resultant(p.derivative(axis), axis) for p in moving]
    shadows += [p.resultant(q, axis) for p, q in combinations(moving, 2)]
    return list({str(factor): factor for shadow in shadows for factor, _ in shadow.factor()[1]}.values())


def _put_in(polynomial: fmpq_mpoly, values: Mapping[int, Fraction]) -> fmpq_mpoly:
    return polynomial.subs({axis: rational(value) for axis, value in values.items()})
