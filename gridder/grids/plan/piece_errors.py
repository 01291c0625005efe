"""The error of a piece of a sparse patch is its largest miss at the nodes, with a margin."""

import math
from typing import NamedTuple

import numpy as np

from gridder.grids.plan.least_squares import Nodes
from gridder.grids.store.axes import Floats
from gridder.grids.store.sparse_patch import PatchFrame, Piece, largest
from gridder.grids.store.tails import NEAR

_MARGIN = 3
"""The largest miss at a node counts so many times, since the worst place lies between the nodes."""
_AT_ONCE = 64
"""The sizes near so many nodes are found at a time."""


class Verdict(NamedTuple):
    piece: Piece
    """The piece with its errors and sizes."""
    excess: Floats
    """The error of each integral over what it may have."""
    misses: Floats
    """The like for each node, by its worst integral."""


def judged(frame: PatchFrame, piece: Piece, nodes: Nodes, aim: float) -> Verdict:
    """Judge a fit, which aims at a relative error, by some nodes."""
    y, divergent, (_, parts, errors) = (
        piece.variables.at(nodes.candidates),
        nodes.divergent,
        nodes.significant(),
    )
    piece = piece._replace(terms=np.where(divergent.repeat(2, axis=1), 0, piece.terms), divergent=divergent)
    factors = np.exp(y @ piece.exponents)
    misses = _MARGIN * largest(piece.polynomials(y) - parts / factors[..., None])
    errors, sizes = misses.max(axis=0) + (errors / factors).max(axis=0), largest(parts) / factors
    least = np.where(sizes > 0, sizes, np.inf).min(axis=0)
    for k in np.flatnonzero((errors > aim * least) & (errors < aim * sizes.max(axis=0))).tolist():
        alone = piece._replace(terms=piece.terms[:, [k]], exponents=piece.exponents[:, [k]])
        least[k] = _least_size(frame, alone, nodes.candidates, sizes[:, k])
    piece = piece._replace(errors=errors, sizes=np.nan_to_num(least, posinf=0))
    return Verdict(piece, errors / (aim * least), (misses / (aim * least)).max(axis=1))


def _least_size(frame: PatchFrame, piece: Piece, candidates: Floats, sizes: Floats) -> float:
    """The least over the nodes of the largest size that a piece's one integral has within NEAR of them."""
    least, along = math.inf, NEAR * np.eye(len(frame.ranges))
    steps = np.concatenate([0 * along[:1], along, -along])[:, None]
    for rows in np.split(np.argsort(sizes), range(_AT_ONCE, len(sizes), _AT_ONCE)):
        if sizes[rows[0]] >= least:
            break
        around = (candidates[rows][:, frame.ranges] + steps).clip(*piece.box)
        y = piece.variables.at(frame.candidates_at(around.reshape(-1, len(along))))
        near = (largest(piece.polynomials(y)) * np.exp(y @ piece.exponents)).reshape(len(steps), -1)
        factors = np.exp(piece.variables.at(candidates[rows]) @ piece.exponents)[:, 0]
        least = min(least, (near.max(axis=0) / factors).min())
    return least
