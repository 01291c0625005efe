"""A singular point without an i0, one order in ε beyond those that are carried.

A term x^(a + bε) = x^a·(1 + bε·log x + ...) branches only from its second order on. Where the boundary does
not give the next order f_{k+1}, its discontinuity is D = D₀ + Σ_j c_j·D_j, with a constant c_j for each
master. The point is spurious only if some choice of the c_j makes D vanish.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from random import Random

import numpy as np
from flint import acb, ctx, fmpq

from gridder.algebra.exact import Exact, value_at
from gridder.solver.contour.detours import Detour, detours
from gridder.solver.contour.sides import Side, side_of
from gridder.solver.contour.singular import SingularPoint
from gridder.solver.contour.state import State
from gridder.solver.transport.contour_solver import ContourSolver
from gridder.solver.transport.passing import branching, differences, go_round, has_numeric_boundary, triangle
from gridder.systems.curves import singular_curves
from gridder.systems.model import SystemModel, Values
from gridder.systems.selection import needed_counts, orders_lacking

_Crossing = tuple[str, tuple[bool, ...]]


@lru_cache(maxsize=16)
def counts_beyond(system: SystemModel, counts: tuple[int, ...]) -> tuple[tuple[int, ...], bool]:
    """The counts with one more order of each master that is carried, and whether the boundary has those."""
    eps, highest = system.field.symbol("eps"), max(counts)
    deeper = needed_counts(system, [{m: eps ** (highest - n) for m, n in enumerate(counts) if n}], highest)
    stored = system.start or system.boundary
    if not isinstance(stored, Values):
        return deeper, not orders_lacking(system, deeper)
    pairs = zip(stored.masters, deeper, strict=True)
    return deeper, all(value.known_orders is None or value.known_orders >= n for value, n in pairs)


def unchecked_detours(
    solver: ContourSolver, counts: tuple[int, ...], t: fmpq, stops: Sequence[fmpq]
) -> Iterator[list[Detour]]:
    """The detours without an i0 whose next order has not been looked at, for each side of t with any."""
    system, contour, checked = solver.system, solver.contour, _checked(solver.system, counts)
    for end in {min(t, *stops), max(t, *stops)} - {t}:
        low, high = sorted((t, end))
        passed = (point for point in solver.obstacles if point.is_real and low < point.location.re < high)
        unknown = (p for p in passed if p.curves and side_of(system, contour, p) is Side.UNKNOWN)
        if new := [point for point in unknown if _crossing(solver, point) not in checked]:
            yield [each for each in detours(system, contour, solver.obstacles, t, [end]) if each.first in new]


def check_next_order(solver: ContourSolver, counts: tuple[int, ...], state: State, detour: Detour) -> None:
    """Raise ``Branching`` if a state at a detour's start must branch within ``counts_beyond``."""
    deeper = counts_beyond(solver.system, counts)[0]
    if state.counts == deeper:
        go_round(solver, state, detour)
    else:
        with ctx.workprec(solver.precision.bits):
            rest = _unexplained(solver, state, deeper, detour)
        if (index := _pivot(rest)) is not None:
            name = np.repeat(solver.system.masters, deeper)[index]
            raise branching(solver, detour, f"{name} differs between its sides at the next order in eps")
    _checked(solver.system, counts).add(_crossing(solver, detour.first))


def _unexplained(solver: ContourSolver, state: State, counts: tuple[int, ...], detour: Detour) -> list[acb]:
    """What is left of D₀ after Gaussian elimination with the D_j, of which random c_j give one at a time."""
    rest = _discontinuity(solver, state.padded(counts), detour, True)
    nothing = State.from_balls(state.point, [[acb(0)] * n for n in state.counts], state.roots)
    found: list[tuple[int, list[acb]]] = []
    random = Random(0)
    while _pivot(rest) is not None:
        constants = [acb(random.uniform(-1, 1)) for _ in counts]
        further = _discontinuity(solver, nothing.padded(counts, constants), detour, False)
        for index, earlier in found:
            further = _eliminated(further, index, earlier)
        if (pivot := _pivot(further)) is None:
            break
        found.append((pivot, further))
        rest = _eliminated(rest, pivot, further)
    return rest


def _discontinuity(solver: ContourSolver, state: State, detour: Detour, is_of_boundary: bool) -> list[acb]:
    above, below = (
        solver.state(triangle(solver, state, detour, side), detour.end).balls()
        for side in (Side.ABOVE, Side.BELOW)
    )
    is_rough = is_of_boundary and has_numeric_boundary(solver.system)
    return [d for ups, downs in zip(above, below, strict=True) for d in differences(ups, downs, is_rough)]


def _pivot(vector: Sequence[acb]) -> int | None:
    """The entry that is furthest from zero for its error, if any is not zero."""
    present = (index for index, entry in enumerate(vector) if not entry.contains(0))
    return max(present, key=lambda index: vector[index].rel_accuracy_bits(), default=None)


def _eliminated(vector: Sequence[acb], index: int, other: Sequence[acb]) -> list[acb]:
    factor = vector[index] / other[index]
    return [a - factor * b for a, b in zip(vector, other, strict=True)]


def _crossing(solver: ContourSolver, point: SingularPoint) -> _Crossing:
    """The curves at a point, and its side of all the others. Within these bounds a curve branches alike."""
    system, own = solver.system, [curve for curve, _ in point.curves]
    place = solver.contour.at(Exact(point.location.re))
    others = (system.field.factors[index] for index in sorted(singular_curves(system)))
    return str(own), tuple(value_at(curve, place).re > 0 for curve in others if curve not in own)


@lru_cache(maxsize=16)
def _checked(system: SystemModel, counts: tuple[int, ...]) -> set[_Crossing]:
    """The crossings that this process has found to be spurious at the next order."""
    return set()
