"""A sparse patch gains nodes where its surpluses are largest, until it meets the tolerance."""

from collections.abc import Callable

import numpy as np

from gridder.grids.store.axes import Floats
from gridder.grids.store.lower_set import Indices, LowerSet
from gridder.grids.store.sparse_patch import PatchFit, PatchFrame, SparsePatch, largest

Sampler = Callable[[LowerSet, int], tuple[np.ndarray, Floats]]
"""A sampler gives values and errors for a patch's rows from a given one on: its checks, then the nodes."""

_AIM = 0.8
"""The share of the tolerance that interpolation may spend. The rest is for the nodes and for packing."""
_BULK = 0.5
"""The share of the shell, by the sum of its surpluses, that gets successors in each round."""
_BLIND = 10
"""A check that misses by this many times the shell has met something that the nodes have not."""


def refined_patch(frame: PatchFrame, sample: Sampler, tolerance: float, capacity: int) -> SparsePatch:
    """The patch that meets the tolerance, or else the best with at most ``capacity`` rows."""
    nodes = frame.lower_set(np.zeros((1, len(frame.axes)), np.intp))
    patch = SparsePatch(frame, nodes, *sample(nodes, 0))
    failing = every = list(range(patch.values.shape[1]))
    while True:
        # Integrals that have passed are judged again only when the others have passed too.
        fits = _missing(patch, failing, tolerance) or _missing(patch, every, tolerance)
        failing = list(fits)
        new = _next_nodes(patch.nodes, list(fits.values()))[: capacity - len(patch.values)]
        if not len(new):
            return patch
        nodes = frame.lower_set(np.concatenate([patch.nodes.indices, new]))
        pairs = zip((patch.values, patch.errors), sample(nodes, len(patch.values)), strict=True)
        patch = SparsePatch(frame, nodes, *map(np.concatenate, pairs))


def _missing(patch: SparsePatch, integrals: list[int], tolerance: float) -> dict[int, PatchFit]:
    fits = ((integral, patch.fit(integral)) for integral in integrals)
    return {integral: fit for integral, fit in fits if fit.estimate > _AIM * tolerance}


def _next_nodes(nodes: LowerSet, fits: list[PatchFit]) -> Indices:
    shell = np.flatnonzero(nodes.shell)
    chosen = [shell[:0]]
    for fit in fits:
        sizes = largest(fit.surpluses[shell])
        falling = np.argsort(-sizes, kind="stable")
        count = sizes[falling].cumsum().searchsorted(_BULK * sizes.sum()) + 1
        is_blind = fit.relative(fit.missed) > _BLIND * fit.relative(fit.shell)
        chosen.append(shell if is_blind else shell[falling[:count]])
    return nodes.beyond(np.concatenate(chosen))
