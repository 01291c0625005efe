"""The protocol of a method that carries the solution of f' = A(t) f over one segment.

A new one subclasses ``Stepper``, writes ``reach`` and ``step``, and is named in ``choose_stepper``.
"""

from typing import NamedTuple, Protocol

import numpy as np

from gridder.algebra.exact import Exact
from gridder.solver.contour.position import Position
from gridder.solver.contour.segment import PathSegment
from gridder.solver.transport.readout import Readout


class Step(NamedTuple):
    position: Position
    """The solution at the segment's end. The new error has joined its probes."""
    excess: float
    """The new error over what the precision allows, as far as a shorter segment would lessen it."""


class Unsuited(Exception):
    """A stepper cannot solve a segment however short it is, and leaves the way to its ``substitute``."""

    def __init__(self, substitute: "Stepper") -> None:
        self.substitute = substitute


class Stepper(Protocol):
    """A method of solution on one contour, at one precision."""

    order: int
    """The error of a segment grows like its length to this power."""

    def reach(self, offsets: np.ndarray, is_logarithmic: bool) -> float:
        """The longest segment from 0 along the real axis, with singular points at these complex offsets.

        They are offsets in log v for a logarithmic segment. A stepper that takes none of those returns 0.
        """

    def step(self, position: Position, segment: PathSegment) -> Step:
        """Solve a segment that lies within the reach, or raise ``Unsuited``."""

    def read(self, position: Position, segment: PathSegment, readout: Readout) -> None:
        """Give the readout the stops inside the segment that was solved last, from ``position``."""
        for t in readout.between(segment.start.re, segment.end.re):
            readout.take_at(t, self.step(position, segment._replace(end=Exact(t))).position)

    def admits_pole(self, place: float) -> bool:
        """Whether A may have a simple pole at this c of a segment, if the solution is analytic there."""
        return False
