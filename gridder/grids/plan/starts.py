"""The point and the digits at which a card's families are evaluated, once, from their propagators.

The error δf of a boundary obeys the same equations as f. Near a singular curve it grows like their most
singular solution, which the integrals often lack. So a dry run with arbitrary values tells the digits that
the way to the nodes loses, before any flow.
"""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache
from random import Random
from typing import NamedTuple

import numpy as np
from flint import acb, arb, fmpq, fmpq_mpoly

from gridder.algebra.exact import Point, value_at
from gridder.algebra.sizes import largest_coefficient
from gridder.errors import GridderError, InputError
from gridder.families.boundaries import system_from_source
from gridder.families.boundary_section import STORED_DIGITS, differs_in_boundary_alone
from gridder.families.derived import planned_model
from gridder.families.family_section import MasterIntegrals
from gridder.families.same_integrals import has_same_integrals
from gridder.grids.plan.curves import is_regular
from gridder.grids.plan.extent import Extent, spread
from gridder.grids.plan.gridmap import Place, moved
from gridder.grids.plan.line_values import values_along
from gridder.grids.plan.problem import Problem, digits_for
from gridder.grids.plan.seeds import root_state
from gridder.grids.plan.trunks import find_root
from gridder.grids.store.header import MissingData
from gridder.grids.store.reader import open_stored
from gridder.progress import stage
from gridder.solver.transport.reseeding import roundings, simple_point
from gridder.storage.location import Location
from gridder.systems.curves import poles_of
from gridder.systems.direct_sum import DirectSum, parts_of
from gridder.systems.model import SystemModel, Values

_SPARE_DIGITS = 10
"""The digits for the safety factor of errors, and for outputs that are smaller than their terms."""
_NEAREST_NODE = Fraction(1, 10**4)
"""The share of its range by which a node misses a spurious curve."""
_INSIDE_GAP = 1e-3
"""At a threshold, the pilots' nodes come as close as this share of the gap."""
_DECADES = 2
"""The power with which outputs grow toward a threshold is measured over so many decades."""
_PLAIN_VALUES = 8
"""So many of an axis's plain values are tried."""


class _Approach(NamedTuple):
    """Two coordinates on the way to an edge or a curve, and the decades that nodes go ``beyond`` them."""

    near: Fraction
    far: Fraction
    beyond: float = 0


def planned_systems(
    problem: Problem, extents: Sequence[Extent], opened: Mapping[str, SystemModel]
) -> dict[str, SystemModel]:
    """The systems with open boundaries, by their names in a sum, each with a boundary inside the grid."""
    root = find_root(problem.curves, extents)
    parts = parts_of(problem.system)
    starts = {name: system.boundary.point for name, system in opened.items()}
    digits = STORED_DIGITS
    if root is not None:
        starts = _starts(opened, {name: problem.map.point(root)[parts[name].variables] for name in opened})
        with stage("working out the digits of the boundary"), suppress(GridderError):
            approaches = [_approaches(problem, opened, extent, k, root) for k, extent in enumerate(extents)]
            lost = _lost_digits(_dry(problem, opened, starts), root, approaches)
            digits = max(digits_for(problem.node_tolerance) + lost + _SPARE_DIGITS, problem.seed_digits)
    planned = {}
    for name, system in opened.items():
        alike = (other for other in opened if opened[other] is system and starts[other] == starts[name])
        counts = zip(*(problem.selection.counts[parts[other].masters] for other in alike), strict=True)
        planned[name] = planned_model(system, starts[name], tuple(map(max, counts)), digits)
    return planned


def stored_system(dataset: Location, name: str, system: SystemModel) -> SystemModel | None:
    """The part of this name of a dataset's system, if it gives the integrals of the open ``system``."""
    try:
        stored = system_from_source(open_stored(dataset).system_source())
    except (MissingData, InputError):
        return None
    part = parts_of(stored).get(name)
    is_same = part and (
        differs_in_boundary_alone(system, part.system) or has_same_integrals(system, part.system)
    )
    return part.system if part and is_same else None


def _starts(systems: Mapping[str, SystemModel], roots: Mapping[str, Point]) -> dict[str, Point]:
    """A short point near each root. Crossings of one family share theirs if the way from it is proven."""
    starts: dict[str, Point] = {}
    for name, system in systems.items():
        assert system.judge is not None
        shared = [start for other, start in starts.items() if systems[other] is system]
        near = [*shared, *roundings(roots[name], system.judge.unit)]
        starts[name] = simple_point(system, roots[name], near) or system.boundary.point
    return starts


@dataclass(frozen=True)
class _Arbitrary:
    """An exact series in ε whose coefficients are random numbers of some size."""

    size: arb
    seed: int
    known_orders = None

    def coefficients(self, count: int) -> list[acb]:
        random = Random(self.seed)
        return [(self.size * acb(random.gauss(), random.gauss())).mid() for _ in range(count)]


def _dry(problem: Problem, opened: Mapping[str, SystemModel], starts: Mapping[str, Point]) -> Problem:
    """The problem with arbitrary boundaries. Errors grow alike on all sheets, so any i0 will do."""
    made: dict[tuple[SystemModel, Point], SystemModel] = {}
    for name, system in opened.items():
        sizes = MasterIntegrals(system).rough_sizes(starts[name])
        made[system, starts[name]] = replace(
            system,
            source="",
            family=None,
            thresholds=(),
            i0_direction=tuple(fmpq(1009, 1013 + 2 * k) ** k for k in range(len(system.variables))),
            boundary=Values(starts[name], tuple(map(_Arbitrary, sizes, range(len(sizes))))),
            start=None,
        )
    dry, whole = {name: made[system, starts[name]] for name, system in opened.items()}, problem.system
    # Terms would divide by the arbitrary values, and what is lost on the way is lost by their linear parts.
    problem = replace(problem, selection=problem.selection.linear)
    if not isinstance(whole, DirectSum):
        return replace(problem, system=dry[""])
    parts = tuple(replace(part, system=dry.get(part.name, part.system)) for part in whole.parts)
    return replace(problem, system=replace(whole, parts=parts))


def _lost_digits(dry: Problem, root: Place, approaches: Sequence[Sequence[_Approach]]) -> int:
    """The decades by which outputs grow from the root to the nodes. In a corner those of the axes add up."""
    state = root_state(dry, root)

    def sizes(axis: int, stop: Fraction) -> np.ndarray:
        return np.log10(largest_coefficient(values_along(dry, state, root, axis, [stop], rough=True)[0][0]))

    def growth(axis: int, approach: _Approach) -> np.ndarray:
        near = sizes(axis, approach.near)
        rate = np.fmax(near - sizes(axis, approach.far), 0) / _DECADES if approach.beyond else 0
        return np.nan_to_num(near + rate * approach.beyond - usual, posinf=0, neginf=0).clip(0)

    with np.errstate(divide="ignore", invalid="ignore"):
        usual = sizes(0, root[0])
        worst = (np.max([growth(axis, a) for a in own], axis=0) for axis, own in enumerate(approaches) if own)
        return math.ceil(np.max(sum(worst)))


def _approaches(
    problem: Problem, opened: Mapping[str, SystemModel], extent: Extent, axis: int, root: Place
) -> list[_Approach]:
    """The ways of the nodes on the root's line toward the edges, and toward each singular curve."""
    if extent.values:
        values = spread(sorted(extent.values), _PLAIN_VALUES)
        return [_Approach(x, x) for x in values if is_regular(problem.curves, moved(root, axis, x))]
    parts = parts_of(problem.system)
    thresholds = [
        (parts[name].variables, curve) for name, system in opened.items() for curve in _thresholds(system)
    ]

    def is_threshold(near: Fraction, further: Fraction) -> bool:
        """Whether a threshold's polynomial tends to zero or to infinity between the two places."""
        points = [problem.map.point(moved(root, axis, x)) for x in (near, further)]
        pairs = ([abs(complex(value_at(curve, x[share]))) for x in points] for share, curve in thresholds)
        return any(max(pair) > 2 * min(pair) for pair in pairs)

    low, high = float(extent.low), float(extent.high)
    inner = {x for c in problem.curves if c.depends_on(axis) for x in c.crossings(axis, root, low, high)}
    approaches = []
    for x in (extent.low, extent.high, *map(Fraction, sorted(inner - {low, high}))):
        step = (extent.high - extent.low) * _NEAREST_NODE * (1 if x < root[axis] else -1)
        near, far = x + step, x + step * 10**_DECADES
        beyond = math.log10(abs(step) / (extent.gap_at(float(x)) * _INSIDE_GAP))
        approaches.append(_Approach(near, far, max(beyond, 0) if is_threshold(near, far) else 0))
    return approaches


@lru_cache(maxsize=8)
def _thresholds(system: SystemModel) -> list[fmpq_mpoly]:
    """The singular curves of the bubbles and sunrises among the masters. All normal thresholds are there."""
    rows = MasterIntegrals(system).with_two_vertices()
    own = replace(
        system,
        matrices={
            x: {e: f for e, f in matrix.items() if e[0] in rows} for x, matrix in system.matrices.items()
        },
        letters=tuple(
            system.letters[k] for k in sorted({k for e, c in system.dlog.items() if e[0] in rows for k in c})
        ),
    )
    return [system.field.factors[index] for index in poles_of(own)]
