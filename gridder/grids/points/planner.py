"""The planner of scattered points chooses anchors that cover them, in few and short chains."""

import math
from dataclasses import asdict
from functools import cache

import numpy as np
from flint import fmpq_mpoly

from gridder.algebra.exact import Exact
from gridder.errors import InputError, PrecisionError
from gridder.grids.plan.problem import Problem
from gridder.grids.plan.terrain import Sites, Survey, Terrain, curves_of, may_be_spurious, parts_for
from gridder.grids.points.plan import Batch, PointPlan, batch_id
from gridder.grids.points.sample import Sample
from gridder.grids.points.variables import PointMap
from gridder.solver.chebyshev.limbs import PROBES
from gridder.solver.contour.precision import Precision
from gridder.solver.transport.hops import LIMBS
from gridder.solver.transport.sum_solver import path_solver
from gridder.systems.curves import slope_along

_RADIUS = 0.5
"""A point with an anchor this near, in the terrain's logarithms, does not become one."""
_POINTS_PER_ANCHOR = 4
_MOST_ANCHORS = 2048
_SEED_BYTES = 64 * 2**20
"""Every worker holds all anchors."""
_LEAST_SHARE = 8
"""A later batch may add this part of the anchors that one batch may have, however many there are."""
_TRIED = 16_384
"""The points that are tried as anchors, so that planning does not grow with the rest."""
_TRIED_AT_ONCE = 256
_TRUNK_ANCHORS = 32

_SURVEY_DIGITS = 12
"""The paths that test whether a curve may be crossed have so many digits."""

_BLOCKS = 32
"""Enough to keep several workers equally busy."""
_BLOCK_POINTS = (16, 1024)
_BLOCK_BYTES = 8 * 2**20


def plan_points(problem: Problem, recipe: str, added: Sample, old: PointPlan | None = None) -> PointPlan:
    """The plan with a further batch. It is the same every time."""
    batches = old.batches if old else []
    block_length = old.block_length if old else _block_length(problem, len(added))
    anchors = [row for batch in batches for group in (*batch.heads, *batch.trunks) for row in group]
    variables = PointMap(problem.map).roughly(Sample(anchors + added.rows, {}).doubles())
    usable = np.flatnonzero(np.isfinite(variables).all(axis=1) & ~variables.imag.any(axis=1))
    moving = tuple(np.flatnonzero((variables[usable] != variables[usable[:1]]).any(axis=0)).tolist())
    known = int((usable < len(anchors)).sum())
    # In a random order, anchors follow the density of the points, and their chains have about log(n) links.
    usable = np.append(usable[:known], np.random.default_rng(0).permutation(usable[known:])[:_TRIED])
    terrain = Terrain(problem.system, _survey(problem, variables[usable].real, moving))
    sites = terrain.sites(variables[usable].real)
    most = _most_anchors(problem)
    budget = min(max(most - known, most // _LEAST_SHARE), len(added) // _POINTS_PER_ANCHOR)
    stages = _grouped(terrain, sites, _cover(terrain, sites, known, budget)) if len(usable) else ([], [])
    heads, trunks = (
        [[added.rows[usable[k] - len(anchors)] for k in group] for group in stage] for stage in stages
    )
    content = added.rows, block_length, asdict(terrain.survey), heads, trunks
    first, earlier = (old.count, batches[-1].id) if old else (0, "")
    batch = Batch(batch_id(earlier, *content), first, first + len(added), terrain.survey, heads, trunks)
    return PointPlan.of(recipe, block_length, [*batches, batch], old.sample().joined(added) if old else added)


def _block_length(problem: Problem, count: int) -> int:
    length = int(np.clip(math.ceil(count / _BLOCKS), *_BLOCK_POINTS))
    return max(1, min(length, _BLOCK_BYTES // problem.node_bytes))


def _most_anchors(problem: Problem) -> int:
    seed_bytes = sum(problem.selection.counts) * np.dtype(complex).itemsize * (LIMBS + PROBES)
    return min(_MOST_ANCHORS, _SEED_BYTES // seed_bytes)


def _survey(problem: Problem, variables: np.ndarray, moving: tuple[int, ...]) -> Survey:
    system = problem.system
    sizes = (np.abs(variables[:, index]) for index in moving)
    scales = tuple(float(np.median(size[size > 0])) if size.any() else 1.0 for size in sizes)
    signs = Terrain(system, Survey(moving, scales, ())).sites(variables).signs
    paths = path_solver(system, problem.selection.counts, Precision(_SURVEY_DIGITS))
    is_regular = signs.all(axis=1)

    @cache
    def is_reached(index: int) -> bool:
        try:
            paths.state_at(tuple(map(Exact.of, variables[index].tolist())))
        except (InputError, PrecisionError):
            return False
        return True

    def is_passable(curve: fmpq_mpoly, signs: np.ndarray) -> bool:
        sides = [np.flatnonzero((signs == sign) & is_regular) for sign in (1, -1)]
        # A curve that only bounds the points is likely to be a true singularity, at the edge of phase space.
        if not (all(map(len, sides)) and may_be_spurious(system, curve)):
            return False
        if system.judge or (system.i0_direction and slope_along(system.i0_direction, curve)):
            return True
        # A hop cannot see a branch at the next order in ε, but a path refuses it.
        return all(is_reached(int(side[0])) for side in sides)

    pairs = zip(curves_of(system, moving), signs.T, strict=True)
    return Survey(moving, scales, tuple(str(curve) for curve, own in pairs if is_passable(curve, own)))


def _cover(terrain: Terrain, sites: Sites, known: int, budget: int) -> np.ndarray:
    """New anchors among the sites after the ``known`` ones, which are tried in their order."""
    regions = terrain.regions(sites)
    order = known + np.flatnonzero(regions[known:] >= 0)
    labels, firsts, sizes = np.unique(regions[order], return_index=True, return_counts=True)
    # The budget goes to each new region first, but a lone point gains nothing from an anchor.
    is_new = ~np.isin(labels, regions[:known])
    largest = np.argsort(-sizes, kind="stable")
    chosen = order[firsts[largest[(is_new & (sizes > 1))[largest]]]][:_MOST_ANCHORS].tolist()
    order = order[~np.isin(regions[order], labels[is_new & (sizes == 1)])]
    for first in range(0, len(order), _TRIED_AT_ONCE):
        if len(chosen) >= budget:
            break
        tried = order[first : first + _TRIED_AT_ONCE]
        anchors = sites.take(np.array([*range(known), *chosen], int))
        tried = tried[terrain.distances(sites.take(tried), anchors).min(axis=1, initial=np.inf) > _RADIUS**2]
        is_near = terrain.distances(sites.take(tried), sites.take(tried)) <= _RADIUS**2
        is_covered = np.zeros(len(tried), bool)
        for index, site in enumerate(tried.tolist()):
            if not is_covered[index] and len(chosen) < budget:
                chosen.append(site)
                is_covered |= is_near[index]
    return np.array(chosen, int)


def _grouped(
    terrain: Terrain, sites: Sites, anchors: np.ndarray
) -> tuple[list[np.ndarray], list[np.ndarray]]:
    """The heads of each region, and trunks of anchors that lie around the same heads."""
    regions = terrain.regions(sites.take(anchors)) if len(anchors) else anchors
    heads: list[np.ndarray] = []
    trunks: list[np.ndarray] = []
    for region in np.unique(regions):
        members = anchors[regions == region]
        count = (
            len(members) if len(members) <= _TRUNK_ANCHORS else math.ceil(2 * len(members) / _TRUNK_ANCHORS)
        )
        first, rest = members[:count], members[count:]
        heads.append(first)
        if len(rest):
            around = np.concatenate(
                [
                    terrain.distances(sites.take(rest[p]), sites.take(first)).argmin(axis=1)
                    for p in parts_for(len(rest), count)
                ]
            )
            trunks += np.array_split(
                rest[np.argsort(around, kind="stable")], math.ceil(len(rest) / _TRUNK_ANCHORS)
            )
    return heads, trunks
