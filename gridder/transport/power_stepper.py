"""Steps by power series in arbitrary precision, for more digits than the compiled kernel has."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from gridder.systems.exact import Exact, Point
from gridder.systems.model import System
from gridder.transport.contour import Contour
from gridder.transport.state import State

_SHARE_OF_RADIUS = 0.4


class PowerStepper:
    """The methods of ``KernelStepper``, on plain states."""

    def __init__(self, system: System, counts: tuple[int, ...], contour: Contour, digits: int) -> None:
        self.system, self.counts, self.contour, self.digits = system, counts, contour, digits

    def reach(self, offsets: np.ndarray) -> float:
        return float(_SHARE_OF_RADIUS * np.abs(offsets).min(initial=np.inf))

    def step(self, position: State, start: Exact, end: Exact) -> State:
        from gridder.series.step import power_step

        return power_step(self.system, self.counts, self.contour, start, end, position, self.digits)

    def was_too_long(self, before: State, after: State) -> bool:
        """Never: a power series takes as many terms as it needs."""
        return False

    def enter(self, state: State) -> State:
        return state

    def leave(self, position: State, point: Point) -> State:
        return position

    def flip(self, position: State, signs: Sequence[int], roots: tuple[complex, ...]) -> State:
        pairs = zip(position.masters, signs, strict=True)
        masters = [[c if sign > 0 else c.neg(exact=True) for c in master] for master, sign in pairs]
        probes = position.probes * np.repeat(signs, self.counts)[:, None]
        return replace(position, masters=masters, roots=roots, probes=probes)
