"""Newton's method inverts a map that has no rational inverse. reader/newton.c does the same in C.

Physical maps are singular on their edges: the Jacobian J vanishes at β = 0 or θ = 0, and a whole edge may be
one point. So a step d minimises |J d - r|² + |DAMPING·r|² |d|² for the residual r (Levenberg and Marquardt),
which keeps the quadratic convergence and ignores what rounding hides. No step goes all the way to an edge.

The first guess comes from a lattice over the card's coordinates, with the linearised inverse in each cell.
Arrays have the points last.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from gridder.grids.lookup.domain import columns
from gridder.grids.store.formula import Formula
from gridder.grids.store.formula_arithmetic import DOUBLES, LONG_DOUBLES, Arithmetic

LATTICE_SIDES = {1: 256, 2: 64, 3: 16, 4: 8, 5: 5}
"""The number of the lattice's cells along each axis, by the number of axes."""
HOPS, LONGEST_HOP = 8, 1 / 4
"""A walk over the lattice has so many hops at most. No hop or step exceeds this share of a range."""
MARGIN = 1 / 32
"""A first guess stays so far inside the lattice, in cells."""
DAMPING = 1 / 8
TOWARDS_EDGE = 15 / 16
"""The part of its way to an edge that a coordinate may go in one step."""
MOST_STEPS, PATIENCE = 200, 12
"""The method ends after so many steps, or after so many in which the residual has not fallen.

Close to a solution it has four times the patience, since the way may lead along a narrow, curved valley.
"""
SHORT_STEP = 2.0**-16
"""Below this share of the ranges, the next step can be foretold from the last two."""
CLOSE = 2.0**-20
"""A guess is refined in long double if it misses by less than this share of the largest invariant."""
SNAP = 2.0**-24
"""A coordinate that ends within this share of its range from an edge is tried on the edge."""

_SCANNED_AT_ONCE = 64


@dataclass
class Guesses:
    x: np.ndarray
    """The coordinates, in long double."""
    misses: np.ndarray
    """The length of the residual, relative to the largest invariant."""


@dataclass(frozen=True)
class Targets:
    """Targets are the free invariants that are sought, in long double, and the largest of all invariants."""

    values: np.ndarray
    largest: np.ndarray

    def __getitem__(self, points: np.ndarray) -> "Targets":
        return Targets(self.values[:, points], self.largest[points])


class Newton:
    def __init__(self, free: Formula, low: np.ndarray, high: np.ndarray) -> None:
        """``free`` gives the invariants that are not fixed, between the ends ``low`` and ``high``."""
        self.free, self.low, self.high = free, low, high
        self.widths = np.where(low < high, high - low, 1)
        self.side = LATTICE_SIDES[len(low)]
        slopes = [slope for name in free.inputs for slope in free.slopes(name)]
        outputs = [*free.expressions().values(), *slopes]
        self.tangent = Formula.of(free.inputs, {str(index): value for index, value in enumerate(outputs)})
        """The free invariants, and then their derivatives by each coordinate."""

    @cached_property
    def lattice(self) -> np.ndarray:
        """Each cell's record, last axis fastest: the invariants at its centre, and 1/J in units of cells."""
        count = len(self.low)
        centres = self._coordinates(np.indices([self.side] * count).reshape(count, -1) + 0.5)
        tangents = columns(self.tangent, centres, DOUBLES).reshape(1 + count, -1, centres.shape[1]).T
        tangents[~np.isfinite(tangents).all(axis=(1, 2))] = 0
        inverses = np.linalg.pinv(tangents[:, :, 1:] * self.widths.T / self.side)
        limit = np.finfo(np.float32).max
        return np.concatenate([tangents[:, None, :, 0], inverses], axis=1).clip(-limit, limit).astype("<f4")

    def first_guesses(self, targets: Targets) -> np.ndarray:
        """The end of a walk over the lattice, in which each cell points to the next."""
        values = targets.values.astype(float)
        cells = np.full((len(self.low), values.shape[1]), self.side // 2)
        positions, moving = np.empty(cells.shape), np.arange(values.shape[1])
        for _ in range(HOPS):
            positions[:, moving] = reached = self._pointed_to(cells[:, moving], values[:, moving])
            moving = moving[(reached.astype(int) != cells[:, moving]).any(axis=0)]
            cells = positions.astype(int)
        return self._coordinates(positions)

    def other_guesses(self, targets: Targets, count: int) -> np.ndarray:
        """The centres [rank, axis, point] of the cells that point least far, out of the whole lattice."""
        centres, inverses = self.lattice[:, 0, :, None], self.lattice[:, 1:].astype(float)
        ranks = []
        for first in range(0, len(targets.largest), _SCANNED_AT_ONCE):
            values = targets.values[:, first : first + _SCANNED_AT_ONCE].astype(float)
            distances = np.square(inverses @ (values - centres)).sum(axis=1)
            ranks.append(np.argpartition(np.where(distances > 0, distances, np.inf), range(count), 0)[:count])
        cells = np.unravel_index(np.hstack(ranks), [self.side] * len(self.low))
        return self._coordinates(np.stack(cells, axis=1) + 0.5)

    def solve(self, targets: Targets, start: np.ndarray, bounded: bool = True) -> Guesses:
        """The coordinates that come nearest to the targets. Unless ``bounded``, they may leave the ranges."""
        found = self.descend(targets, start, bounded, DOUBLES)
        close = np.flatnonzero(found.misses < CLOSE)
        refined = self.descend(targets[close], found.x[:, close], bounded, LONG_DOUBLES)
        self._snap(targets[close], refined)
        found.x[:, close], found.misses[close] = refined.x, refined.misses
        return found

    def descend(self, targets: Targets, start: np.ndarray, bounded: bool, arithmetic: Arithmetic) -> Guesses:
        """The best point that the steps reach."""
        rounding = float(np.finfo(arithmetic.pi()).eps)
        best = Guesses(start.astype(np.longdouble), np.full(start.shape[1], np.inf))
        x, active = best.x.copy(), np.arange(start.shape[1])
        previous, idle = np.zeros(len(active)), np.zeros(len(active), int)
        for _ in range(MOST_STEPS):
            if not len(active):
                break
            own = targets[active]
            tangent = columns(self.tangent, x, arithmetic).reshape(1 + len(x), -1, len(active))
            residual = (own.values - tangent[0]).astype(float)
            misses = np.sqrt(np.square(residual).sum(axis=0)) / own.largest
            idle = np.where(misses < 0.99 * best.misses[active], 0, idle + 1)
            better = misses < best.misses[active]
            best.x[:, active[better]], best.misses[active[better]] = x[:, better], misses[better]

            ends = (self.low, self.high) if bounded else (-np.inf, np.inf)
            least, most = (TOWARDS_EDGE * (end - x).astype(float) / self.widths for end in ends)
            step, damped = _bounded_step(
                tangent[1:].astype(float) * self.widths[:, None], residual, least, most
            )
            size = np.abs(step).max(axis=0)
            step /= np.maximum(size / LONGEST_HOP, 1) if bounded else 1
            # Where the map is undefined, the way leads back towards the best point.
            x = np.where(np.isfinite(size), x + step * self.widths, (x + best.x[:, active]) / 2)
            remaining = size * (np.fmin(size / previous, 1) ** 2 + damped)
            settled = (size < SHORT_STEP) & (remaining <= 64 * rounding)
            best.x[:, active[settled]] = x[:, settled]
            at_rounding = (misses <= rounding) & (size > previous / 4)
            going = ~(settled | at_rounding) & (idle < np.where(best.misses[active] < CLOSE, 4, 1) * PATIENCE)
            x, active, previous, idle = x[:, going], active[going], size[going], idle[going]
        return best

    def _snap(self, targets: Targets, found: Guesses) -> None:
        """Put coordinates on an edge that fits as well: an integral may go as the root of the distance."""
        rounding = float(np.finfo(np.longdouble).eps)
        for axis, (low, high) in enumerate(zip(self.low, self.high, strict=True)):
            edges = np.where(found.x[axis] - low < high - found.x[axis], low, high)
            near = np.flatnonzero(abs(found.x[axis] - edges) <= SNAP * self.widths[axis])
            if len(near):
                x = found.x[:, near]
                x[axis] = edges[near]
                own = targets[near]
                excess = self._residuals(own, x) - self._residuals(own, found.x[:, near])
                fits = excess <= 4 * rounding * own.largest
                found.x[:, near[fits]] = x[:, fits]

    def _residuals(self, targets: Targets, x: np.ndarray) -> np.ndarray:
        return np.asarray(np.linalg.norm(targets.values - columns(self.free, x, LONG_DOUBLES), axis=0))

    def _pointed_to(self, cells: np.ndarray, values: np.ndarray) -> np.ndarray:
        records = self.lattice[np.ravel_multi_index(tuple(cells), [self.side] * len(cells))]
        moves = np.einsum("pij,pj->ip", records[:, 1:], values.T - records[:, 0])
        moves /= np.maximum(np.abs(moves).max(axis=0) / (LONGEST_HOP * self.side), 1)
        return np.asarray(np.clip(cells + 0.5 + np.nan_to_num(moves), MARGIN, self.side - MARGIN))

    def _coordinates(self, positions: np.ndarray) -> np.ndarray:
        return np.asarray(self.low + (self.high - self.low) * (positions / self.side))


def _bounded_step(
    slopes: np.ndarray, residual: np.ndarray, least: np.ndarray, most: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The step for slopes [axis, invariant], and the share of it that damping may have taken away.

    In turn, the first axis to pass a bound stops there, and the others are solved again.
    """
    damping = DAMPING**2 * np.square(residual).sum(axis=0) + np.finfo(float).tiny
    (step, softness), held = _least_squares(slopes, residual, damping), np.zeros(least.shape, bool)
    for _ in slopes:
        allowed = np.clip(step, least, most)
        shares = np.where((allowed != step) & np.isfinite(step), allowed / step, np.inf)
        over = np.flatnonzero(shares.min(axis=0) < np.inf)
        if not len(over):
            break
        held[shares[:, over].argmin(axis=0), over] = True
        fixed, own = (allowed * held)[:, over], slopes[..., over]
        rest = residual[:, over] - (own * fixed[:, None]).sum(axis=0)
        step[:, over] = fixed + _least_squares(own * ~held[:, None, over], rest, damping[over])[0]
    return step, damping * softness


def _least_squares(slopes: np.ndarray, residual: np.ndarray, damping: np.ndarray) -> tuple[np.ndarray, Any]:
    """The d that minimises |J d - r|² + damping |d|², and the trace of 1/(JᵀJ + damping).

    The method is Gram and Schmidt's, since JᵀJ would lose too many digits.
    """
    count, softness = len(slopes), 0
    # A vector is its part among the invariants, and its part among the axes, which counts with the damping.
    upper = np.concatenate([slopes, residual[None]])
    lower = np.eye(count + 1, count)[:, :, None] + np.zeros(len(damping))
    for axis in range(count):
        products = (upper[axis:] * upper[axis]).sum(axis=1) + damping * (lower[axis:] * lower[axis]).sum(
            axis=1
        )
        softness += np.square(lower[axis]).sum(axis=0) / products[0]
        shares = (products[1:] / products[0])[:, None]
        upper[axis + 1 :] -= shares * upper[axis]
        lower[axis + 1 :] -= shares * lower[axis]
    return -lower[count], softness
