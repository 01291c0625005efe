"""Schwarz's reflection: real equations take real values to f(t*) = f(t)*.

The way below a singular point is then the mirror image of the way above it, and need not be solved.
"""

from dataclasses import replace
from functools import lru_cache

from flint import acb

from gridder.solver.contour.state import State
from gridder.systems.model import SystemModel


@lru_cache(maxsize=16)
def has_real_equations(system: SystemModel) -> bool:
    """Whether the equations are free of i, and of roots, which may be imaginary."""
    entries = (entry for matrix in system.matrices.values() for entry in matrix.values())
    is_complex = any(letter.is_complex for letter in system.letters) or any(e.is_complex for e in entries)
    return not system.field.roots and not is_complex


def is_real(state: State) -> bool:
    return all(c.imag.is_zero() for master in state.masters for c in master)


def mirrored(state: State) -> State:
    return replace(state, masters=[[c.conjugate(exact=True) for c in master] for master in state.masters])


def real_part(state: State) -> State:
    """The mean of a state and its mirror image."""
    return replace(state, masters=[[acb(c.real) for c in master] for master in state.masters])
