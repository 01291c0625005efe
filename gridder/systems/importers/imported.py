"""The importers by name, and the system that a request leads to."""

from typing import Any

from gridder.errors import InputError
from gridder.reading.node import Node
from gridder.systems.curves import curves_through, singular_curves
from gridder.systems.files.build import system_from_document
from gridder.systems.importers.ancillary import read_ancillary
from gridder.systems.importers.approach import short_of_singular_points
from gridder.systems.importers.diffexp import read_diffexp
from gridder.systems.importers.line import read_line
from gridder.systems.importers.matrix import read_matrix
from gridder.systems.importers.request import ImportRequest
from gridder.systems.importers.seasyde import read_seasyde
from gridder.systems.model import SystemModel

IMPORTERS = {
    "diffexp": read_diffexp,
    "line": read_line,
    "seasyde": read_seasyde,
    "matrix": read_matrix,
    "ancillary": read_ancillary,
}
"""The function that makes a system document from the files of each format."""


def imported(kind: str, request: ImportRequest, name: str) -> tuple[dict[str, Any], SystemModel]:
    """The document, and the system that it describes."""
    document = {"name": name, **IMPORTERS[kind](request)}
    system = system_from_document(Node.of(document, str(request.path)))
    if "toward" in document["boundary"] and not request.toward:
        document["boundary"]["toward"] = toward = short_of_singular_points(system)
        system = system_from_document(Node.of(document, str(request.path)))
        where = ",".join(f"{variable}={x}" for variable, x in toward.items())
        request.notes.append(f"the boundary holds on the line toward {where}; --toward changes that")
    is_limit = kind == "line" and not request.toward
    if is_limit and (curves := curves_through(system, system.boundary.point, singular_curves(system))):
        raise InputError(
            f"the boundary lies on the singular curve {curves[0]} = 0, where LINE drops the regions "
            "x^(a + b*eps). Take a regular point or, if the integrals have no such region, say with "
            "--toward from which side these values are their limits"
        )
    return document, system
