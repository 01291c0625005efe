"""Warnings for system files that are valid, but most likely do not say what their author means."""

import warnings
from collections.abc import Mapping

from gridder.reading.names import names_reached
from gridder.reading.node import Node
from gridder.systems.files.equations import GivenEquations

_DIMENSIONS = ("d", "D", "dim", "dimension")


def check_dimension(definitions: Mapping[str, Node], fields: Mapping[str, Node]) -> None:
    """A definition is only a name for expressions. One of the dimension changes no equation."""
    for name in (name for name in _DIMENSIONS if name in definitions):
        node = definitions[name]
        if "eps" in names_reached(node, definitions) and node.text().replace(" ", "") not in (
            "4-2eps",
            "4-2*eps",
        ):
            sections = (
                section for key, section in fields.items() if key not in ("definitions", "description")
            )
            if not any(name in names_reached(section, definitions) for section in sections):
                warnings.warn(
                    f"{node.place}: no expression uses {name}, so it has no effect; the equations are "
                    "those of the dimension that they were derived in",
                    stacklevel=2,
                )


def check_dlog(equations: GivenEquations, node: Node) -> None:
    """Some programs write df = dÃ f with the ε inside Ã, where a dlog matrix here has df = ε dÃ f."""
    if not isinstance(node.value, dict) or [key.lower() for key in node.value] != ["dlog"] or equations.dlog:
        return
    entries = [entry for matrix in equations.matrices.values() for entry in matrix.values()]
    if entries and all(entry.eps_valuation() > 1 for entry in entries):
        warnings.warn(
            f"{node.place}: every entry has a factor eps, and a dlog matrix is multiplied by eps once more",
            stacklevel=2,
        )
    elif equations.places and not entries:
        warnings.warn(f"{node.place}: the dlog matrix is constant, so all derivatives vanish", stacklevel=2)
