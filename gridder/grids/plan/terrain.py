"""Which points are neighbours: near in the sense of cost, with no threshold between them.

The segments of a hop shrink with the distance to the singular curves D_k = 0, so their number grows like the
change of the log|D_k|. These logarithms are the coordinates in which near points are looked for. The
segments are then counted for the nearest few.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from flint import fmpq_mpoly

from gridder.solver.transport.hop_geometry import FAR, RoughCurves
from gridder.solver.transport.hops import Hop, estimate_hops
from gridder.systems.curves import is_unproven, singular_curves
from gridder.systems.direct_sum import DirectSum
from gridder.systems.model import SystemModel

_CANDIDATES = 4
_GRAIN = 256
"""Coordinates are multiples of its inverse. Distances are then exact, however a library adds them up."""
_PAIRS_AT_ONCE = 2**20
_CLOSEST = 1e-12
"""A point that doubles cannot tell from a curve is placed at this distance from it."""


@dataclass(frozen=True)
class Survey:
    """The findings about a batch of points, or about the nodes of a patch."""

    moving: tuple[int, ...]
    """The variables that differ between the points."""
    scales: tuple[float, ...]
    """The typical size of each moving variable."""
    passable: tuple[str, ...]
    """The curves that a bold hop ignores: see ``may_be_spurious``."""


class Sites(NamedTuple):
    """Real points, as the terrain sees them."""

    variables: np.ndarray
    signs: np.ndarray
    """The signs of the curves as [point, curve], with zero where doubles cannot tell."""
    logarithms: np.ndarray
    """The logarithmic coordinates, as [point, curve and then moving variable]."""

    def take(self, indices: np.ndarray) -> Sites:
        return Sites(*(array[indices] for array in self))


class ChosenHop(NamedTuple):
    source: int
    hop: Hop


def curves_of(system: SystemModel, moving: tuple[int, ...]) -> list[fmpq_mpoly]:
    """The singular curves, in an order that is the same in every process."""
    return sorted((system.field.factors[index] for index in singular_curves(system, moving)), key=str)


def may_be_spurious(system: SystemModel, curve: fmpq_mpoly) -> bool:
    """Whether it is worth trying a segment straight through a curve.

    In a dlog system the integrand of each order in ε has at most a simple pole there. If its residue is zero
    the solution is analytic, and the segment is right. If not, the residue shows undiminished in the last
    Chebyshev coefficients, and so in the error, and the result is thrown away.
    """
    radicands = map(system.field.radicand, system.field.roots)
    return not (
        any(system.matrices.values())
        or len(curve) == 1
        or any(threshold.includes(curve) for threshold in system.thresholds)
        or any(not radicand.gcd(curve).is_constant() for radicand in radicands)
    )


def _unproven_curves(system: SystemModel) -> list[fmpq_mpoly]:
    """The curves beyond which an analytic solution may yet differ from the integrals of a family."""
    if not isinstance(system, DirectSum):
        curves = (system.field.factors[index] for index in singular_curves(system))
        return [curve for curve in curves if is_unproven(system, curve)]
    own = (part.polynomial(curve) for part in system.parts for curve in _unproven_curves(part.system))
    return [system.field.factors[index] for curve in own for index in system.field.factorise(curve)[1]]


class Terrain:
    """The singular curves among a batch of points. A ``bold`` search ignores the passable ones."""

    def __init__(self, system: SystemModel, survey: Survey) -> None:
        self.survey = survey
        curves = curves_of(system, survey.moving)
        self._curves = RoughCurves(curves, len(system.variables), survey.moving)
        passable = set(survey.passable) - set(map(str, _unproven_curves(system)))
        self._is_firm = np.array([str(curve) not in passable for curve in curves], bool)

    def sites(self, variables: np.ndarray) -> Sites:
        values = self._curves.at(variables)
        sizes = np.where(values == 0, _CLOSEST, np.abs(values))
        with np.errstate(over="ignore"):
            spread = np.arcsinh(variables[:, list(self.survey.moving)] / self.survey.scales)
        logarithms = np.nan_to_num(np.concatenate([np.log(sizes), spread], axis=1), posinf=0, neginf=0)
        return Sites(variables, np.sign(values).astype(np.int8), np.round(logarithms * _GRAIN) / _GRAIN)

    def regions(self, sites: Sites) -> np.ndarray:
        """A number for each point, shared by those between the same firm curves. -1 is too close to one."""
        signs = sites.signs[:, self._is_firm]
        labels = np.unique(np.packbits(signs > 0, axis=1), axis=0, return_inverse=True)[1]
        return np.where(signs.all(axis=1), labels.reshape(-1), -1)

    def distances(self, targets: Sites, sources: Sites, bold: bool = True) -> np.ndarray:
        """The squares [target, source], which are infinite where a curve lies between."""
        heeded = self._heeded(bold)
        columns = np.append(heeded, np.ones(len(self.survey.moving), bool))
        a, b = targets.logarithms[:, columns], sources.logarithms[:, columns]
        squares: np.ndarray = (a * a).sum(axis=1)[:, None] + (b * b).sum(axis=1) - 2 * a @ b.T
        s, t = targets.signs[:, heeded].astype(np.float32), sources.signs[:, heeded].astype(np.float32)
        squares[s @ t.T < np.abs(s) @ np.abs(t).T] = np.inf
        return squares

    def nearest(self, targets: Sites, sources: Sites, known: np.ndarray, bold: bool) -> np.ndarray:
        """The nearest of each target's first ``known`` sources, as [target, rank] filled up with -1."""
        count = len(sources.variables)
        found = np.full((len(known), _CANDIDATES), -1)
        for part in parts_for(len(known), count) if count else ():
            squares = self.distances(targets.take(part), sources, bold)
            squares[np.arange(count) >= known[part, None]] = np.inf
            for rank in range(_CANDIDATES):
                best = np.arange(len(part)), squares.argmin(axis=1)
                found[part, rank] = np.where(np.isfinite(squares[best]), best[1], -1)
                squares[best] = np.inf
        return found

    def routes(
        self, targets: Sites, sources: Sites, known: np.ndarray, digits: int, bold: bool
    ) -> list[ChosenHop | None]:
        """The cheapest hop to each target that is plainly clear of the curves, from its nearest sources."""
        nearest = self.nearest(targets, sources, known, bold)
        routes: list[ChosenHop | None] = [None] * len(known)
        for candidates in (nearest[:, :1], nearest[:, 1:]):
            is_open = np.array([route is None or route.hop.segments > 1 for route in routes], bool)
            asked, ranks = np.nonzero(is_open[:, None] & (candidates >= 0))
            if not len(asked):
                break
            starts = candidates[asked, ranks]
            offsets = self.singular_points(sources.variables[starts], targets.variables[asked], bold)
            is_clear = ~np.isnan(offsets).any(axis=1)
            hops = estimate_hops(offsets[is_clear], digits, short_series=bold)
            for target, start, hop in zip(asked[is_clear], starts[is_clear].tolist(), hops, strict=True):
                best = routes[target]
                if hop is not None and (best is None or hop.cost < best.hop.cost):
                    routes[target] = ChosenHop(start, hop)
        return routes

    def singular_points(self, starts: np.ndarray, ends: np.ndarray, bold: bool) -> np.ndarray:
        """The τ of each [hop, singular point]. They are NaN for a hop that is not plainly clear of them."""
        heeded, passage = self._heeded(bold), self._curves.passage(starts, ends)
        is_clear = passage.is_clear[:, heeded].all(axis=1, keepdims=True)
        # A curve that does not move has no singular point, but the hop may yet lie inside it.
        return np.where(
            is_clear, np.c_[passage.offsets[:, heeded[passage.curves]], np.full(len(starts), FAR)], np.nan
        )

    def _heeded(self, bold: bool) -> np.ndarray:
        return self._is_firm if bold else np.ones_like(self._is_firm)


def parts_for(targets: int, sources: int) -> list[np.ndarray]:
    """Runs of targets whose distances to all sources take little memory."""
    step = max(1, _PAIRS_AT_ONCE // max(sources, 1))
    return [np.arange(first, min(first + step, targets)) for first in range(0, targets, step)]
