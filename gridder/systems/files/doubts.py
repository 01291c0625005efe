"""Refusals of system files that could be read, but would then not mean what their author most likely does."""

from collections.abc import Mapping

from gridder.reading.names import names_reached
from gridder.reading.node import Node
from gridder.systems.files.equations import GivenEquations

_DIMENSIONS = ("d", "D", "dim", "dimension")
_USUAL_DIMENSION = ("4-2eps", "4-2*eps", "4-2ep", "4-2*ep")


def check_dimension(definitions: Mapping[str, Node], fields: Mapping[str, Node]) -> None:
    """Refuse a definition of the dimension that nothing uses, since it changes no equation."""
    for name, node in ((name, definitions[name]) for name in _DIMENSIONS if name in definitions):
        if "eps" not in names_reached(node, definitions) or node.text().replace(" ", "") in _USUAL_DIMENSION:
            continue
        sections = (section for key, section in fields.items() if key not in ("definitions", "description"))
        if not any(name in names_reached(section, definitions) for section in sections):
            raise node.error(
                f"no expression uses {name}, so the integrals would stay in the dimension that their "
                "equations were derived in. Remove this definition, or derive them from a family with the "
                "key 'dimension'"
            )


def check_dlog(equations: GivenEquations, node: Node) -> None:
    """Refuse a dlog matrix that is constant, or that holds the ε of df = ε dÃ f, as some programs' do."""
    if not isinstance(node.value, dict) or [key.lower() for key in node.value] != ["dlog"] or equations.dlog:
        return
    entries = [entry for matrix in equations.matrices.values() for entry in matrix.values()]
    if entries and all(entry.eps_valuation() > 1 for entry in entries):
        raise node.error(
            "every entry has a factor eps, and a dlog matrix is multiplied by eps once more. Remove that "
            "factor or, if eps^2 is meant, give the matrix of each variable"
        )
    if equations.places and not entries:
        raise node.error(
            "the dlog matrix is constant, so all derivatives would vanish. Multiply it by the logarithm of "
            "its letter, or give it as the matrix of its variable"
        )


def check_others(boundary: Mapping[str, Node]) -> None:
    """Refuse a value for the other masters where it would not be imposed."""
    if "others" in boundary and "values" not in boundary:
        raise boundary["others"].error(
            "this goes with 'values' only. Remove it, and give those masters their own condition or value"
        )
