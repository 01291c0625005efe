"""The solution between two segments: a ``State``, or the same numbers packed into the kernels' limbs.

A stepper takes either form and returns the one that it computes in, so a run of segments converts only once.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np
from flint import acb

from gridder.algebra.exact import Point
from gridder.solver.chebyshev.limbs import LEAST_BITS, PROBES, join_complex, split_complex
from gridder.solver.contour.dyadic import DyadicMasters
from gridder.solver.contour.probes import Probes
from gridder.solver.contour.state import State


class PackedState(NamedTuple):
    unknowns: np.ndarray
    """The numbers [unknown, re or im, limb then probe]. An unknown is one order of one master."""
    roots: tuple[complex, ...]

    @property
    def digits(self) -> float:
        """The digits by which the largest probe lies below the largest coefficient; NaN after an overflow."""
        sizes = np.abs(self.unknowns)
        largest, error = sizes[:, :, 0].max(), sizes[:, :, -PROBES:].max()
        with np.errstate(all="ignore"):
            return float(np.log10(largest / error)) if error else np.inf


Position = State | PackedState


class PackedStates(NamedTuple):
    """The solution at many points, each of which is a row of these arrays."""

    variables: np.ndarray
    """The coordinates [point, variable, re or im, limb]."""
    unknowns: np.ndarray
    roots: np.ndarray

    @staticmethod
    def of(points: Sequence[Point], positions: Sequence[PackedState]) -> "PackedStates":
        unknowns = np.array([position.unknowns for position in positions])
        variables = split_complex([x for point in points for x in point], unknowns.shape[-1] - PROBES)
        roots = np.array([position.roots for position in positions], complex)
        return PackedStates(variables.reshape(len(points), -1, *variables.shape[1:]), unknowns, roots)

    def take(self, rows: np.ndarray) -> "PackedStates":
        return PackedStates(*(array[rows] for array in self))


def packed(position: Position, limbs: int) -> PackedState:
    return _packed(position, limbs) if isinstance(position, State) else position


@lru_cache(maxsize=4)  # Every path of a system sets out from the same state.
def _packed(state: State, limbs: int) -> PackedState:
    if isinstance(state.masters, DyadicMasters):
        values = state.masters.limbs(limbs)
    else:
        values = split_complex([c for master in state.masters for c in master], limbs)
    if np.abs(values).max(initial=0) < 2.0**LEAST_BITS and state.scale > -np.inf:
        values = np.full_like(values, np.nan)  # They would pass for zero with no error.
    return PackedState(np.concatenate([values, state.probes.parts()], axis=2), state.roots)


def unpacked(position: Position, counts: Sequence[int], point: Point) -> State:
    """The state at ``point``, whose masters have so many orders each."""
    if isinstance(position, State):
        return position
    limbs, probes = position.unknowns[:, :, :-PROBES], position.unknowns[:, :, -PROBES:]
    masters: Sequence[Sequence[acb]]
    if np.isfinite(limbs).all():
        masters = DyadicMasters.of_limbs(limbs, counts)
    else:
        values = join_complex(limbs)
        masters = [values[first:end] for first, end in pairwise([0, *accumulate(counts)])]
    return State(point, masters, position.roots, Probes(probes[:, 0] + 1j * probes[:, 1]))


def with_signs(
    position: Position, counts: Sequence[int], signs: Sequence[int], roots: tuple[complex, ...]
) -> Position:
    """Multiply each master by its sign, as the new sheets of the ``roots`` ask."""
    factors = np.repeat(signs, counts)[:, None]
    if isinstance(position, PackedState):
        return PackedState(position.unknowns * factors[:, None], roots)
    pairs = zip(position.masters, signs, strict=True)
    masters = [[c if sign > 0 else _negated(c) for c in master] for master, sign in pairs]
    probes = replace(position.probes, scaled=position.probes.scaled * factors)
    return State(position.point, masters, roots, probes)


def _negated(c: acb) -> acb:
    """Negate without rounding. python-flint's ``acb.neg(exact=True)`` returns c itself."""
    return acb(c.real.neg(exact=True), c.imag.neg(exact=True))
