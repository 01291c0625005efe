"""A complex map must stay off the branch cuts.

A grid continues the integrals analytically from its root, while the value at a complex point is that of the
straight path from the boundary. No i0 makes the two agree, so they are compared over the whole grid.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise, product

import numpy as np

from gridder.errors import InputError
from gridder.families.boundaries import system_from_source
from gridder.grids.plan.card import Card
from gridder.grids.plan.curves import GridCurve, is_regular
from gridder.grids.plan.extent import spread
from gridder.grids.plan.gridmap import Place, describe, moved
from gridder.grids.plan.line_values import values_along
from gridder.grids.plan.locus import FormulaLocus, PolynomialLocus
from gridder.grids.plan.map_values import Complex, polynomial_of
from gridder.grids.plan.pilots import Mapper
from gridder.grids.plan.place_values import values_at
from gridder.grids.plan.problem import read_recipe
from gridder.grids.plan.seeds import carried, root_state
from gridder.solver.contour.precision import DIFFERENCE_MARGIN
from gridder.solver.contour.state import State
from gridder.systems.curves import singular_curves

_SAMPLES = {1: 17, 2: 5, 3: 3}
"""The samples on each axis, ends included, by the number of axes."""
_INWARD = Fraction(1, 2**20)
"""A singular sample moves by this share of its way to the root."""


def check_cuts(card: Card, root: Place, mapper: Mapper) -> None:
    count = _SAMPLES[len(card.extents)]
    places = []
    lattice = list(product(*(spread(extent.samples(count - 1), count) for extent in card.extents)))
    for place in dict.fromkeys([*lattice, *_between_crossings(card, lattice)]):
        inside = tuple(x + (centre - x) * _INWARD for x, centre in zip(place, root, strict=True))
        places += [p for p in (place, inside) if is_regular(card.problem.curves, p)][:1]
    (seed,) = mapper(_seed, [(card.system_source, card.recipe, root)])
    jobs = [(card.system_source, card.recipe, seed, root, place) for place in places]
    for place, names in zip(places, mapper(_jumping, jobs), strict=True):
        if names:
            ends = (describe(card.map.coordinates, end, ".6g") for end in (root, place))
            raise InputError(
                f"{card.place}: the complex map crosses a branch cut of {names[0]} between "
                f"{' and '.join(ends)}; keep the ranges on one side of it, and check the sign of each width"
            )


def _between_crossings(card: Card, lattice: Sequence[Place]) -> Iterator[Place]:
    """The places between those where a variable or curve is real. A map may cross a cut and come back."""
    system, grid_map = card.system, card.map
    curves = (system.field.factors[factor] for factor in sorted(singular_curves(system)))
    parts: list[GridCurve] = []
    for polynomial in (*system.field.generators[: len(system.variables)], *curves):
        if (image := grid_map.image(polynomial)) is None:
            value = polynomial_of(polynomial, [entry.value for entry in grid_map.entries])
            locus = FormulaLocus.of(grid_map.coordinates, [Complex(value.im)], grid_map.box)
            parts.append(GridCurve(locus, ""))
        elif image.is_complex:
            parts.append(GridCurve(PolynomialLocus(image.numerator.derivative("I")), ""))
    for axis, extent in enumerate(card.extents):
        low, high = float(extent.low), float(extent.high)
        for line in () if extent.values else dict.fromkeys(moved(place, axis, 0) for place in lattice):
            for part in parts:
                real = sorted(part.crossings(axis, line, low, high))
                yield from (moved(line, axis, (a + b) / 2) for a, b in pairwise(real))


def _seed(job: tuple[str, str, Place]) -> State:
    source, recipe, root = job
    return root_state(read_recipe(system_from_source(source), recipe), root)


def _jumping(job: tuple[str, str, State, Place, Place]) -> Sequence[str]:
    """The outputs whose continuation from the root is not their value at a place."""
    source, recipe, seed, root, place = job
    problem = read_recipe(system_from_source(source), recipe)
    state = carried(problem, seed, root, place)
    (continued,), (error,) = values_along(problem, state, place, 0, [place[0]])
    values, errors = values_at(problem, place)
    jumps = np.abs(continued - values).max(axis=-1) > DIFFERENCE_MARGIN * (error + errors)
    return [name for name, jump in zip(problem.selection.names, jumps, strict=True) if jump]
