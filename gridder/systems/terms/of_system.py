"""The reader of outputs that are formed from those of a system."""

from collections.abc import Mapping
from functools import cache, partial
from typing import Any

from gridder.algebra.change_of_basis import differentiate, rows_of
from gridder.algebra.exact import Point
from gridder.algebra.functions import Algebraic, Combination
from gridder.algebra.terms import Term
from gridder.systems.model import SystemModel
from gridder.systems.terms.scope import Kinematics, TermScope
from gridder.systems.terms.sides import declared_sides


def kinematics_of(system: SystemModel) -> Kinematics:
    """The i0 that a system declares, and derivatives by its equations."""
    rows = cache(partial(_equations, system))

    def derivative(combination: Combination, variable: str) -> Combination:
        return differentiate(system.field, combination, variable, rows(variable))

    return Kinematics(partial(declared_sides, system), derivative)


def scope_of(
    system: SystemModel,
    definitions: Mapping[str, Any],
    kinematics: Kinematics | None = None,
    anchor: Point | None = None,
) -> TermScope:
    """A scope with the system's outputs, among which are its masters, and further names.

    One with an ``anchor`` reads the system's own file, where the root of a ratio is principal there.
    """
    outputs = {name: own if isinstance(own, Term) else dict(own) for name, own in system.outputs.items()}
    return TermScope(
        system.field,
        {**definitions, **outputs},
        anchor,
        kinematics=kinematics or kinematics_of(system),
        is_anchored=anchor is not None,
    )


def _equations(system: SystemModel, variable: str) -> list[dict[int, Algebraic]]:
    """The derivative of each master, A + ε Σ C·∂log(letter)."""
    field, matrix = system.field, dict(system.matrices.get(variable, {}))
    slopes = {
        k: own[variable] * field.symbol("eps")
        for k, own in enumerate(system.letter_derivatives)
        if variable in own
    }
    for entry, constants in system.dlog.items():
        terms = [slopes[letter] * constant for letter, constant in constants.items() if letter in slopes]
        matrix[entry] = field.sum([*terms, *([matrix[entry]] if entry in matrix else [])])
    return rows_of({entry: value for entry, value in matrix.items() if value}, len(system.masters))
