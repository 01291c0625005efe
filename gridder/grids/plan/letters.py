"""The singular curves W(x) = 0 whose logarithms may serve as the variables of a sparse grid's polynomials."""

from dataclasses import replace

import numpy as np

from gridder.grids.plan.chords import all_curves
from gridder.grids.plan.map_values import DOMAIN_ENDS, Complex, polynomial_of
from gridder.grids.plan.problem import Problem
from gridder.grids.store.axes import Floats
from gridder.grids.store.formula import SYMBOLS, Formula
from gridder.grids.store.formula_symbols import Symbolic, maximum, minimum, symbolic, symbols
from gridder.grids.store.lower_set import Indices
from gridder.grids.store.sparse_patch import MOST_LETTERS, PatchFrame

_LINEAR = "L"
"""The names of the letters that are linear in the invariants begin with this."""
_MOST_STEPS = 1200
"""Every lookup evaluates all letters, so only the simplest are taken, with so many steps beyond the map."""
_STEADY = 0.05
"""A letter may serve if the inset of the nodes changes its logarithm by less than this share of its range."""
_FLAT = 1e-6
"""A logarithm with a smaller range would be mostly rounding."""


def letters_of(problem: Problem, from_panels: Formula) -> Formula:
    """The letters as functions of the grid's own coordinates. A complex one is given by |W|²."""
    field, grid_map = problem.system.field, problem.map
    values = [*(entry.value for entry in grid_map.entries), *[Complex(symbolic(0))] * len(field.roots)]
    values += [Complex(symbolic(0)), Complex(symbolic(0), symbolic(1))]
    letters: dict[str, Symbolic] = {}
    found = Formula.of(from_panels.inputs, {})
    most = len(grid_map.formula.after(from_panels).steps) + _MOST_STEPS
    for curve in sorted(all_curves(problem)[0], key=lambda curve: (curve.total_degree(), len(curve))):
        value = polynomial_of(curve / max(map(abs, curve.coeffs())), values)
        name = f"{_LINEAR if curve.total_degree() == 1 else 'W'}{len(letters) + 1}"
        more = letters | {name: value.re if value.is_real else value.re**2 + value.im**2}
        formula = Formula.of(grid_map.coordinates, more).after(from_panels)
        results = formula(symbols(*formula.inputs), replace(SYMBOLS, function=_within_domain))
        formula = Formula.of(formula.inputs, dict(zip(more, results, strict=True)))
        if len(formula.steps) > most or len(more) > MOST_LETTERS:
            break
        if formula.dependence[name]:
            letters, found = more, formula
    return found


def steady_letters(frame: PatchFrame, outline: Floats) -> tuple[Indices, Indices]:
    """The linear letters, and all letters, that vary at some places and vanish neither at nor between them.

    They are given by their positions among a frame's candidates.
    """
    first = len(frame.axes)
    outer, inner = (frame.candidates_at(units)[:, first:] for units in (outline, frame.inset(outline)))
    signs = np.sign(frame.letters([*frame.coordinates(outline).T])).reshape(-1, len(outline))
    with np.errstate(invalid="ignore"):
        is_steady = np.abs(inner - outer).max(axis=0) < _STEADY * (np.ptp(inner, axis=0) - _FLAT)
    is_steady &= np.ptp(signs, axis=1) == 0
    is_linear = np.array([name.startswith(_LINEAR) for name in frame.letters.outputs], bool)
    return first + np.flatnonzero(is_steady & is_linear), first + np.flatnonzero(is_steady)


def _within_domain(function: str, x: Symbolic) -> Symbolic:
    """A function whose argument no rounding takes out of its domain, as it might where a root vanishes."""
    for end, inward in DOMAIN_ENDS.get(function, ()):
        x = maximum(x, end) if inward > 0 else minimum(x, end)
    return x.apply(function)
