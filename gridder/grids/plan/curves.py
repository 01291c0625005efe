"""The singular curves of a problem, in the coordinates of its grid."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np
from flint import fmpq_mpoly

from gridder.algebra.exact import rational
from gridder.grids.plan.curve_names import CurveNames
from gridder.grids.plan.gridmap import GridMap, Place, moved
from gridder.grids.plan.locus import FormulaLocus, PolynomialLocus, typical_place
from gridder.grids.plan.map_values import Complex, guards_of, terms_of
from gridder.grids.store.axes import Floats
from gridder.grids.store.formula import Formula
from gridder.systems.curves import singular_curves
from gridder.systems.model import SystemModel
from gridder.systems.selection import Selection


@dataclass(frozen=True, eq=False)
class GridCurve:
    locus: PolynomialLocus | FormulaLocus
    name: str
    """The curve's equation, for messages."""
    is_threshold: bool = False
    is_pole: bool = False
    """Whether a variable is infinite on it."""
    in_equations: bool = True
    """Whether the system is singular on it, and not only a coefficient of an output."""
    divides_outputs: bool = False
    """Whether a coefficient of an output has a pole on it."""
    is_rounded: bool = False
    """Whether it comes from a formula, so that a place on it gives a point only very near it."""

    @property
    def formula(self) -> Formula:
        """A function of the coordinates that vanishes on the curve."""
        return self.locus.formula.only(["re"])

    def depends_on(self, axis: int) -> bool:
        return self.locus.depends_on(axis)

    def roots(self, axis: int, place: Place) -> list[complex]:
        """The curve's roots on the line along an axis through a place. Real ones have no imaginary part."""
        return self.locus.roots(axis, place)

    def rational_root(self, axis: int, place: Place) -> Fraction | None:
        """The exact root on that line, if the curve is linear along it."""
        if self.is_rounded or not isinstance(self.locus, PolynomialLocus):
            return None
        restricted = self.locus.on_line(axis, place)
        return Fraction(str(-restricted[0] / restricted[1])) if restricted.degree() == 1 else None

    def crossings(self, axis: int, place: Place, low: float, high: float) -> list[float]:
        """The real roots in a closed interval."""
        return [root.real for root in self.roots(axis, place) if not root.imag and low <= root.real <= high]


def grid_curves(system: SystemModel, selection: Selection, grid_map: GridMap) -> tuple[GridCurve, ...]:
    """The map's poles, the thresholds, the other singular curves, and the map's branch points."""
    factors, own = system.field.factors, singular_curves(system)
    others = sorted({*own, *selection.denominators}, key=lambda f: (len(factors[f]), str(factors[f])))
    # A threshold in the roots of masses is a part of another curve, and is left for the pilots to find.
    sources = [
        (threshold.polynomial, True, True, False) for threshold in system.thresholds if not threshold.rooted
    ]
    sources += [
        (factors[f], f in selection.branch_curves, f in own, f in selection.denominators) for f in others
    ]
    names, of_map = CurveNames(system, grid_map), list(_curves_of_map(grid_map))
    found = [curve for curve in of_map if curve.is_pole]
    for polynomial, is_threshold, in_equations, divides_outputs in sources:
        name = names.equation(polynomial)
        flags = is_threshold, False, in_equations, divides_outputs, grid_map.image(polynomial) is None
        found += [GridCurve(locus, name, *flags) for locus in _zeros(polynomial, grid_map)]
    curves: dict[object, GridCurve] = {}
    for new in (*found, *of_map):
        key = str(new.locus.polynomial) if isinstance(new.locus, PolynomialLocus) else new.locus.formula
        curve = curves.get(key, new)
        curves[key] = replace(
            curve,
            is_threshold=curve.is_threshold
            or (new.is_threshold and new.divides_outputs and not curve.is_pole),
            in_equations=curve.in_equations or new.in_equations,
            divides_outputs=curve.divides_outputs or new.divides_outputs,
            is_rounded=curve.is_rounded or new.is_rounded,
        )
    return tuple(curves.values())


def _zeros(polynomial: fmpq_mpoly, grid_map: GridMap) -> list[PolynomialLocus | FormulaLocus]:
    """The real curves on which a polynomial in the variables vanishes."""
    image = grid_map.image(polynomial)
    if image is None:
        return _zeros_of_sum([*terms_of(polynomial, [entry.value for entry in grid_map.entries])], grid_map)
    factors = [grid_map.field.factors[f] for f in image.inverse().denominator] if image else [image.numerator]
    return [PolynomialLocus(factor) for factor in sorted(factors, key=str)]


def _zeros_of_sum(terms: Sequence[Complex], grid_map: GridMap) -> list[PolynomialLocus | FormulaLocus]:
    """The zeros of a formula. Those at one value of a coordinate become polynomials, on which panels end."""
    field, locus = grid_map.field, FormulaLocus.of(grid_map.coordinates, terms, grid_map.box)
    if all(locus.has(typical_place(grid_map.box, turn)) for turn in range(2)):
        return [PolynomialLocus(field.ring.constant(0))]
    planes, rest = locus.split()
    loci: list[PolynomialLocus | FormulaLocus] = []
    for axis, zero in (plane for plane in planes if plane[1].imag >= 0):
        offset = field.generators[axis] - rational(Fraction(repr(zero.real)))
        (factor,) = field.factorise(
            offset**2 + rational(Fraction(repr(zero.imag))) ** 2 if zero.imag else offset
        )[1]
        loci.append(PolynomialLocus(field.factors[factor]))
    return [*loci, rest] if rest else loci


def _curves_of_map(grid_map: GridMap) -> Iterator[GridCurve]:
    """The curves on which a variable is infinite, or a root in it vanishes."""
    seen: set[Formula] = set()
    for variable, (value, exact) in zip(grid_map.variables, grid_map.entries, strict=True):
        if exact is not None:
            poles = (PolynomialLocus(grid_map.field.factors[factor]) for factor in exact.denominator)
            yield from (GridCurve(pole, f"{variable} is infinite", is_pole=True) for pole in poles)
            continue
        formula = Formula.of(grid_map.coordinates, {"re": value.re, "im": value.im})
        for guard in guards_of(formula):
            if (key := Formula.of(formula.inputs, {"": guard.value})) not in seen:
                seen.add(key)
                for locus in _zeros_of_sum([Complex(guard.value)], grid_map):
                    is_pole = guard.is_pole and not _stays_finite(grid_map, locus)
                    part = {"sqrt": "radicand", "/": "divisor"}.get(guard.operation, "singular part")
                    name = f"{variable} is infinite" if is_pole else f"({part} of {variable}) = 0"
                    yield GridCurve(locus, name, is_pole=is_pole, is_rounded=True)


def _stays_finite(grid_map: GridMap, locus: PolynomialLocus | FormulaLocus) -> bool:
    """Whether the variables settle on the way to a zero of a divisor in the grid, as 0/0 often does."""
    place = typical_place(grid_map.box)
    for axis, (low, high) in enumerate(grid_map.box):
        for x in GridCurve(locus, "").crossings(axis, place, float(low), float(high)):
            steps = ((place[axis] - Fraction(x)) / 10**digits for digits in (4, 8, 12))
            try:
                points = [grid_map.point(moved(place, axis, Fraction(x) + step)) for step in steps]
            except ZeroDivisionError:
                return False
            far, near = np.abs(np.diff([[*map(complex, point)] for point in points], axis=0))
            return bool((near <= far / 2).all())
    return False


def is_regular(curves: Iterable[GridCurve], place: Place) -> bool:
    return not any(curve.locus.has(place) for curve in curves)


def clearance(curves: Iterable[GridCurve], axis: int, coordinates: Sequence[Floats]) -> Floats:
    """The distance of each place from the nearest curve along an axis, as the length of a Newton step."""
    nearest = np.full(np.broadcast_shapes(*map(np.shape, coordinates)), np.inf)
    for curve in curves:
        if curve.depends_on(axis):
            nearest = np.fmin(nearest, curve.locus.newton_step(axis, coordinates))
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
