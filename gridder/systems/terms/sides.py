"""The i0 of the names in a logarithm or a power: +i0 for an invariant, and -i0 for a squared mass."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from flint import fmpq

from gridder.systems.model import SystemModel


@dataclass(frozen=True)
class Sides:
    """The names that may move the argument of a logarithm off its cut, in the order in which they count."""

    known: Mapping[str, int] = field(default_factory=dict)
    """The sign of the i0 of the invariants and masses of the integrals."""
    open: Sequence[str] = ()
    """The variables of the integrals that have no i0."""
    unused: Sequence[str] = ()
    """The variables on which no integral depends. They are taken for invariants."""
    constants: Sequence[str] = ()
    """The names of numbers that enter no integral. They are taken for invariants too."""
    induced: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """For an ``open`` axis, the ``known`` names that depend on it alone, and whose i0 it follows."""


def declared_sides(system: SystemModel) -> Sides:
    """The i0 of a system's variables, by its ``i0_direction`` or else by its linear thresholds."""
    count = len(system.variables)
    linear = (t for t in system.thresholds if not t.has_roots and t.polynomial.total_degree() == 1)
    origin = [fmpq()] * len(system.field.names)
    gradients = [[-t.side * t.polynomial.derivative(k)(*origin) for k in range(count)] for t in linear]
    signs = signs_that_lower(gradients, count)
    steps = system.i0_direction or [fmpq()] * count
    pairs = zip(system.variables, signs, steps, strict=True)
    known = {name: own for name, sign, step in pairs if (own := (step > 0) - (step < 0) or sign)}
    return Sides(known, [name for name in system.variables if name not in known])


def signs_that_lower(gradients: Sequence[Sequence[fmpq]], count: int) -> list[int]:
    """The sign of each variable's i0, from linear functions that have -i0. It is 0 where they do not agree.

    A function counts if it holds the variable alone, or beside masses. That of u = m² - s - t says nothing.
    """
    signs = [0] * count
    for _ in ("alone", "beside masses"):
        masses = {k for k, sign in enumerate(signs) if sign < 0}
        for k in (k for k in range(count) if not signs[k]):
            rows = (row for row in gradients if {j for j, c in enumerate(row) if c} - masses == {k})
            found = {-1 if row[k] > 0 else 1 for row in rows}
            signs[k] = found.pop() if len(found) == 1 else 0
    return signs
