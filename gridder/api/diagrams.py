"""The integrands of a process from its Feynman diagrams. The work is imported late, as it loads flint."""

from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any


def generate_integrands(
    model: Any,
    legs: Sequence[str],
    loops: int,
    program: str | PathLike[str],
    *,
    orders: Mapping[str, int] | None = None,
    defines: Mapping[str, str] | None = None,
) -> str:
    """Generate the diagrams of a process with FeynGraph, and run a FORM program on their sum.

    Args:
        model: The particles and vertices, as a ``feyngraph.Model``.
        legs: The names of the external particles, which all count as incoming.
        loops: The number of loops.
        program: The file with the Feynman rules and projectors, which acts on the expression ``diagrams``.
        orders: The power that each diagram must have of some of the couplings.
        defines: Variables for FORM's preprocessor.

    Returns:
        What the program prints, which a family file can take as its ``integrands``.
    """
    from gridder.families.amplitudes.diagrams import diagrams_for_form, printed_by_form

    return printed_by_form(diagrams_for_form(model, legs, loops, orders or {}), Path(program), defines or {})
