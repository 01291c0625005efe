"""The singular curves of a problem, in the coordinates of its grid."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

import numpy as np
from flint import ctx, fmpq_mpoly, fmpq_poly

from gridder.algebra.exact import Exact, rational
from gridder.grids.plan.gridmap import GridMap, Place, double_terms, moved
from gridder.grids.store.axes import Floats
from gridder.grids.store.coordinates import Terms, polynomial_at
from gridder.solver.contour.curve import Contour
from gridder.systems.curves import singular_curves
from gridder.systems.model import SystemModel
from gridder.systems.selection import Selection


@dataclass(frozen=True, eq=False)
class GridCurve:
    polynomial: fmpq_mpoly
    """The polynomial in the coordinates. It is irreducible, or zero if the grid lies inside the curve."""
    name: str
    """The curve's equation in the system's variables."""
    is_threshold: bool = False
    is_pole: bool = False
    """Whether a variable is infinite on it."""
    in_equations: bool = True
    """Whether the system is singular on it, and not only a coefficient of an output."""
    divides_outputs: bool = False
    """Whether a coefficient of an output has a pole on it."""

    def depends_on(self, axis: int) -> bool:
        return bool(self.polynomial.degrees()[axis] > 0)

    @cached_property
    def in_doubles(self) -> tuple[Terms, ...]:
        """The polynomial, and then its derivative along each axis."""
        axes = self.polynomial.context().nvars() - 2  # The ring has eps and I too.
        return tuple(
            double_terms(p, axes) for p in (self.polynomial, *map(self.polynomial.derivative, range(axes)))
        )

    def roots(self, axis: int, place: Place) -> list[complex]:
        """The curve's roots on the line along an axis through a place. Real ones have no imaginary part."""
        restricted = self._on_line(axis, place)
        if restricted.degree() == 1:
            root = -restricted[0] / restricted[1]
            return [complex(int(root.p) / int(root.q))]
        with ctx.workprec(128):
            return [complex(root) for root, _ in restricted.complex_roots()] if restricted else []

    def rational_root(self, axis: int, place: Place) -> Fraction | None:
        """The exact root on that line, if the curve is linear along it."""
        restricted = self._on_line(axis, place)
        return Fraction(str(-restricted[0] / restricted[1])) if restricted.degree() == 1 else None

    def _on_line(self, axis: int, place: Place) -> fmpq_poly:
        ends = (tuple(map(Exact.of, moved(place, axis, end))) for end in (0, 1))
        return Contour.line(*ends).restrict(self.polynomial).re

    def crossings(self, axis: int, place: Place, low: float, high: float) -> list[float]:
        """The real roots in a closed interval."""
        return [root.real for root in self.roots(axis, place) if not root.imag and low <= root.real <= high]


def grid_curves(system: SystemModel, selection: Selection, grid_map: GridMap) -> tuple[GridCurve, ...]:
    """The map's poles, the thresholds, and the other singular curves of the equations and the outputs."""
    factors, own = system.field.factors, singular_curves(system)
    others = sorted({*own, *selection.denominators}, key=lambda f: (len(factors[f]), str(factors[f])))
    # A threshold in the roots of masses is a part of another curve, and is left for the pilots to find.
    sources = [
        (threshold.polynomial, True, True, False) for threshold in system.thresholds if not threshold.rooted
    ]
    sources += [(factors[f], False, f in own, f in selection.denominators) for f in others]
    curves: dict[str, GridCurve] = {}
    for variable, function in zip(grid_map.variables, grid_map.functions, strict=True):
        for pole in (grid_map.field.factors[factor] for factor in function.denominator):
            curves.setdefault(str(pole), GridCurve(pole, f"{variable} is infinite", is_pole=True))
    for polynomial, is_threshold, in_equations, divides_outputs in sources:
        for factor in sorted(grid_map.zeros(polynomial), key=str):
            curve = curves.get(str(factor)) or GridCurve(
                factor, f"{polynomial} = 0", is_threshold, in_equations=False
            )
            curves[str(factor)] = replace(
                curve,
                in_equations=curve.in_equations or in_equations,
                divides_outputs=curve.divides_outputs or divides_outputs,
            )
    return tuple(curves.values())


def is_regular(curves: Iterable[GridCurve], place: Place) -> bool:
    arguments = [rational(x) for x in (*place, 0, 0)]  # The ring has eps and I too.
    return all(curve.polynomial(*arguments) for curve in curves)


def clearance(curves: Iterable[GridCurve], axis: int, coordinates: Sequence[Floats]) -> Floats:
    """The distance of each place from the nearest curve along an axis, as the length of a Newton step."""
    nearest = np.full(np.broadcast_shapes(*map(np.shape, coordinates)), np.inf)
    for curve in curves:
        if curve.depends_on(axis):
            value, slope = (polynomial_at(curve.in_doubles[k], coordinates) for k in (0, 1 + axis))
            with np.errstate(divide="ignore", invalid="ignore"):
                nearest = np.fmin(nearest, np.abs(value / slope))
    return nearest


def seed_candidates(low: Fraction, high: Fraction) -> list[Fraction]:
    """The short numbers in the middle part of a range, the most central first."""
    if low == high:
        reach = (abs(low) or Fraction(1)) / 8
        low, high = low - reach, high + reach
    step = Fraction(2) ** int(np.floor(np.log2(float(high - low) / 64)))
    middle = round((low + high) / 2 / step)
    return [(middle + offset) * step for offset in sorted(range(-20, 21), key=abs)]


def best_seed(
    curves: Iterable[GridCurve], axis: int, candidates: Sequence[Fraction], lines: Sequence[Place]
) -> Fraction:
    """The candidate that keeps furthest from the curves on all the lines. Rounding errors grow near them."""
    coordinates = list(np.array(lines, dtype=float).T[:, :, None])
    coordinates[axis] = np.array(candidates, dtype=float)
    return candidates[int(clearance(curves, axis, coordinates).reshape(-1, len(candidates)).min(0).argmax())]
