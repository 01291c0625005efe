"""A paper's ancillary files: a matrix of logarithms, rules for letters and roots, and values by weight."""

from pathlib import Path
from typing import Any

from gridder.errors import InputError
from gridder.reading.names import names_reached
from gridder.reading.node import Node
from gridder.systems.expressions.names import read_definitions
from gridder.systems.files.equations import LOGARITHMS, is_matrix_list
from gridder.systems.files.includes import read_file
from gridder.systems.importers.matrix import read_part
from gridder.systems.importers.request import EPS_NAMES, ImportRequest, sparse_rows


def read_ancillary(request: ImportRequest) -> dict[str, Any]:
    if not request.at:
        raise InputError("--at must give the boundary point, which also names the variables")
    matrix = read_file(request.path)
    variables = list(request.at)
    rules = read_definitions(Node([read_file(Path(name)) for name in request.rules], "--rules"), variables)
    names = names_reached(matrix, rules)
    if is_matrix_list(matrix) or (names.isdisjoint(LOGARITHMS) and not names.isdisjoint([*EPS_NAMES, "d"])):
        raise InputError(
            f"{request.path} holds derivatives by the variables, and no matrix of logarithms; "
            "read it with `gridder import matrix`"
        )
    if names.isdisjoint(LOGARITHMS):
        request.notes.append(
            "the matrix has no logarithm, and is differentiated; "
            "if it is a derivative already, use `gridder import matrix`"
        )
    rows = [row for name in request.boundaries for row in read_part(name).items()]
    size = len(matrix.items())
    equations = {"dlog": sparse_rows(matrix, size)}
    document = request.document(variables, size, equations, {"by_weight": rows}, definitions=rules)
    if request.basis:
        document["change_of_basis"] = sparse_rows(read_file(Path(request.basis)), size)
    return document
