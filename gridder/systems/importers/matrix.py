"""Plain matrices of ∂f/∂x = A_x f, as CANONICA, Libra and INITIAL save them: one, a list, or by variable."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from gridder.errors import InputError
from gridder.reading.node import Node
from gridder.systems.files.equations import is_matrix_list
from gridder.systems.files.includes import chosen_rows, read_file
from gridder.systems.importers.expansions import end_evident_expansions
from gridder.systems.importers.request import ImportRequest, sparse_rows
from gridder.systems.importers.saved_values import read_saved_values


def read_matrix(request: ImportRequest) -> dict[str, Any]:
    """The document of one matrix for each variable, with its boundary."""
    parts = [read_part(str(path)) for path in (request.path, *request.further_paths)]
    named = parts[0].mapping() if len(parts) == 1 and isinstance(parts[0].value, dict) else {}
    matrices = [*named.values()] or [
        m for part in parts for m in (part.items() if is_matrix_list(part) else [part])
    ]
    saved = read_saved_values(request, list(named or request.at)[: len(matrices)])
    # Where the file has the point, a name that only --at has is a parameter.
    names = sorted(request.at | saved.point, key=lambda name: name not in saved.point)
    variables = list(named) or names[: len(matrices)]
    if len(variables) < len(matrices):
        raise InputError(
            f"{request.path} holds {len(matrices)} matrices, so --at must name as many variables, in their "
            "order; FILE:1 takes only the first matrix"
        )
    if not named and len(names) > 1:
        request.notes.append(f"the matrices are taken to be those of {', '.join(variables)}, in this order")
    size = len(matrices[0].items())
    equations = {name: sparse_rows(matrix, size) for name, matrix in zip(variables, matrices, strict=True)}
    boundary = {"values": saved.values, "at": request.agreed_point(variables, saved.point)}
    document = request.document(variables, size, equations, boundary, saved.thresholds)
    end_evident_expansions(document, request.notes)
    return document


def read_part(name: str, read: Callable[[Path], Node] = read_file) -> Node:
    """The contents of FILE, or the items of FILE:FIRST..LAST."""
    chosen = re.fullmatch(r"(.+):(\d+(?:\.\.\d+)?)", name)
    return chosen_rows(read(Path(chosen[1])), Node(chosen[2], name)) if chosen else read(Path(name))
