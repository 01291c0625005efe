"""A sparse patch has scattered nodes, and polynomials that are fitted to them (docs/sparse.md).

Each piece of a patch, a box in its panels, holds every integral as

    f = (powers at the edges) · exp(Σ_i a_i y_i) · Σ_k c_k Π_i T_(k_i)(y_i).

The variables y are chosen among the unit variables of the panels and the logarithms of the letters. Integrals
are nearly polynomials in the latter, whatever angles the card is written in.
"""

from __future__ import annotations

import io
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from gridder.grids.store.axes import Axis, Floats, Panel
from gridder.grids.store.formula import Formula
from gridder.grids.store.layout import LETTERS
from gridder.grids.store.lower_set import REACH, Indices, LowerSet
from gridder.grids.store.reader import StoredGrid

MOST_LETTERS = 48
_INSET = 5e-4
"""Nodes keep so far inside a patch, whose faces may be singular for the equations."""
_CLOSER, _STEEP = 1e-3, math.log(100)
"""They keep only this share of it, unless that changes the logarithm of a letter by so much."""
_CHUNK = 1024


@dataclass(frozen=True, eq=False)
class PatchFrame:
    """A frame spans one panel or plain value of each axis. Its places are given by units[place, range]."""

    axes: Sequence[Axis]
    position: Sequence[int]
    letters: Formula
    """The letters as functions of the axes."""

    @staticmethod
    def numbered(axes: Sequence[Axis], number: int, letters: Formula) -> PatchFrame:
        """The frame of a patch. Patches are counted with the last axis fastest."""
        return PatchFrame(axes, [int(k) for k in np.unravel_index(number, patch_counts(axes))], letters)

    @cached_property
    def panels(self) -> dict[int, Panel]:
        """The panel of each axis that has a range."""
        pairs = enumerate(zip(self.axes, self.position, strict=True))
        return {index: axis.panels[k] for index, (axis, k) in pairs if axis.panels}

    @cached_property
    def ranges(self) -> Indices:
        return np.array([*self.panels], np.intp)

    def inset(self, units: Floats, share: float = 1) -> Floats:
        """Some places, moved off the faces. No two axes have the same inset, so corners miss diagonals."""
        inside = 1 - share * _INSET * np.sqrt(2 + self.ranges)
        return np.asarray(units.clip(-inside, inside))

    @np.errstate(invalid="ignore")
    def nodes_near(self, units: Floats) -> Floats:
        """The coordinates of nodes for some places. They keep the whole inset where a letter vanishes."""
        far, near = self.inset(units), self.inset(units, _CLOSER)
        changes = np.abs(self.candidates_at(near) - self.candidates_at(far))
        return self.coordinates(np.where((changes < _STEEP).all(axis=1, keepdims=True), near, far))

    def coordinates(self, units: Floats) -> Floats:
        """The places as [place, axis]."""
        values = [
            axis.values[k] if axis.values else 0.0 for axis, k in zip(self.axes, self.position, strict=True)
        ]
        coordinates = np.tile(values, (len(units), 1))
        for (axis, panel), own in zip(self.panels.items(), units.T, strict=True):
            coordinates[:, axis] = panel.position(own)
        return coordinates

    def candidates(self, coordinates: Floats) -> Floats:
        """The unit variable of each axis, and then log |W| of each letter, as [place, candidate]."""
        units = np.zeros_like(coordinates)
        for axis, panel in self.panels.items():
            units[:, axis] = panel.unit(coordinates[:, axis])
        return np.asarray(np.c_[units, log_letters(self.letters, coordinates.T).T])

    def candidates_at(self, units: Floats) -> Floats:
        return self.candidates(self.coordinates(units))

    def edge_powers(self, coordinates: Floats) -> Floats:
        """The factor with which integrals vanish at the edges, as [place, integral] or [place, 1]."""
        weights = np.ones((len(coordinates), 1))
        for axis, panel in self.panels.items():
            weights = weights * panel.weights(coordinates[:, axis])
        return weights

    def describe(self) -> str:
        return ", ".join(axis.describe(k) for axis, k in zip(self.axes, self.position, strict=True))


@np.errstate(all="ignore")
def log_letters(letters: Formula, coordinates: Floats) -> Floats:
    """The log |W| as [letter, place], at coordinates[axis, place]."""
    return np.log(np.abs(np.reshape(letters([*coordinates]), (len(letters.outputs), coordinates.shape[1]))))


def patch_counts(axes: Sequence[Axis]) -> tuple[int, ...]:
    return tuple(len(axis.panels or axis.values) for axis in axes)


def fit_name(patch: int) -> str:
    """The name under which a patch's pieces are stored among the seeds."""
    return f"fit-{patch}"


class Variables(NamedTuple):
    """The variables y = (candidate - first)·slope - 1 of a piece, one for each range."""

    chosen: Indices
    first: Floats
    slope: Floats

    @staticmethod
    def spanning(chosen: Indices, candidates: Floats) -> Variables:
        """The variables that run from -1 to 1 at some places."""
        own = candidates[:, chosen]
        return Variables(chosen, own.min(axis=0), 2 / np.ptp(own, axis=0))

    def at(self, candidates: Floats) -> Floats:
        return np.asarray(((candidates[:, self.chosen] - self.first) * self.slope - 1).clip(-REACH, REACH))


class Piece(NamedTuple):
    """The polynomials in a box of a patch. Errors and sizes are in units of the factors in front of them."""

    box: Floats
    """The lowest and the highest unit variable, as [end, range]."""
    variables: Variables
    degrees: Indices
    terms: Floats
    """The c_k as [term, integral, order and re or im]."""
    exponents: Floats
    """The a_i as [variable, integral]."""
    errors: Floats
    """The estimated error of each integral."""
    sizes: Floats
    """The least size of each integral near any place, to which the tolerance refers."""
    divergent: np.ndarray
    """Whether each [integral, order] lacks a value at some node. Its terms are then zero."""

    def polynomials(self, y: Floats) -> Floats:
        """The sums as [place, integral, order and re or im]."""
        terms, flat = LowerSet(self.degrees), self.terms.reshape(len(self.terms), -1)
        sums = [terms.at(y[k : k + _CHUNK]).T @ flat for k in range(0, len(y), _CHUNK)]
        return np.concatenate([flat[:0], *sums]).reshape(len(y), *self.terms.shape[1:])

    def holds(self, units: Floats) -> np.ndarray:
        return np.asarray(((self.box[0] <= units) & (units <= self.box[1])).all(axis=1))


def pieces_to_bytes(pieces: Sequence[Piece]) -> bytes:
    memory = io.BytesIO()
    for box, variables, *others in pieces:
        for array in (box, *variables, *others):
            np.save(memory, array)
    return memory.getvalue()


def _pieces_of(data: bytes) -> Iterator[Piece]:
    memory = io.BytesIO(data)

    def arrays(count: int) -> list[np.ndarray]:
        return [np.load(memory, allow_pickle=False) for _ in range(count)]

    while memory.tell() < len(data):
        (box,), variables = arrays(1), Variables(*arrays(len(Variables._fields)))
        yield Piece(box, variables, *arrays(len(Piece._fields) - 2))


def smooth_parts(frame: PatchFrame, coordinates: Floats, values: np.ndarray) -> Floats:
    """The values without their powers at the edges, as [place, integral, order and re or im]."""
    return np.asarray(values / frame.edge_powers(coordinates)[..., None]).view(float)


def largest(parts: Floats) -> Floats:
    """The size of the largest coefficient, from parts[..., order and re or im]."""
    moduli = np.moveaxis(np.abs(np.ascontiguousarray(parts).view(complex)), -1, 0)
    return np.asarray(np.maximum.reduce(list(moduli)))


@dataclass(frozen=True, eq=False)
class SparsePatch:
    grid: StoredGrid
    number: int

    @cached_property
    def frame(self) -> PatchFrame:
        axes, letters = (self.grid.attributes[key] for key in ("axes", LETTERS))
        return PatchFrame.numbered([*map(Axis.from_json, axes)], self.number, Formula.from_json(letters))

    @cached_property
    def pieces(self) -> list[Piece]:
        # The block tells an unfinished patch from a damaged one.
        self.grid.checked_chunk("error", (self.number, 0))
        return [*_pieces_of(self.grid.seed(fit_name(self.number)))]

    @cached_property
    def coordinates(self) -> Floats:
        region = [slice(self.number, self.number + 1)]
        columns = np.stack([self.grid.read(axis.name, region)[0] for axis in self.frame.axes], axis=1)
        return np.asarray(columns[np.isfinite(columns[:, 0])])

    @cached_property
    def values(self) -> np.ndarray:
        """The values as [node, integral, order]."""
        return self.grid.read_values([slice(self.number, self.number + 1), slice(len(self.coordinates))])[0]

    def estimates(self) -> Floats:
        """The relative error of each integral: the estimate of its fit, or any larger miss at a node."""
        frame, worst = self.frame, np.zeros(len(self.grid.integrals))
        candidates, smooth = (
            frame.candidates(self.coordinates),
            smooth_parts(frame, self.coordinates, self.values),
        )
        for piece in self.pieces:
            inside = piece.holds(candidates[:, frame.ranges])
            y = piece.variables.at(candidates[inside])
            exact = smooth[inside] / np.exp(y @ piece.exponents)[..., None]
            misses = largest(np.where(piece.divergent.repeat(2, axis=1), 0, piece.polynomials(y) - exact))
            errors = np.maximum(piece.errors, misses.max(axis=0, initial=0))
            worst = np.maximum(worst, np.divide(errors, piece.sizes, out=0 * errors, where=piece.sizes > 0))
        return worst
