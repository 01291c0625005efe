"""DiffExp's folders: d<var>_<k>.m for ε^k, d<var>_d.m in closed form, and d_1.m in dlog form."""

import re
from pathlib import Path
from typing import Any

from gridder.errors import InputError
from gridder.reading.notation import plain_notation
from gridder.systems.files.includes import read_file
from gridder.systems.importers.request import ImportRequest, sparse_rows
from gridder.systems.importers.saved_values import read_saved_values

_MATRIX = re.compile(r"d(.*)_(-?\d{1,2}|d)\.(?:m|wl)(?:\.gz)?", re.IGNORECASE)
_LIKE_A_MATRIX = re.compile(r"d.*(\d|_d)\.(m|wl|mx|txt|dat)(\.gz)?", re.IGNORECASE)


def read_diffexp(request: ImportRequest) -> dict[str, Any]:
    files = _matrix_files(request)
    dlog = files.pop("", {})
    if dlog and (set(dlog) != {"1"} or any("d" in orders for orders in files.values())):
        raise InputError(f"{request.path}: a dlog matrix is d_1.m, and goes only with files d<var>_<k>.m")
    saved = read_saved_values(request, list(files))
    values, point = saved.values, saved.point
    request.point(list(files))
    named = [*(point or request.at)] if dlog else []
    found = [name for name in dict.fromkeys([*named, *files]) if name not in request.definitions]
    variables = sorted(found, key=lambda name: [*request.at, *found].index(name))
    if not variables:
        raise InputError("--at must give the boundary point, which also names the variables")
    size = len(read_file(next(iter((dlog or files[next(iter(files))]).values()))).items())

    equations: dict[str, Any] = {"dlog": sparse_rows(read_file(dlog["1"]), size)} if dlog else {}
    for variable, orders in files.items():
        if "d" in orders:
            equations[variable] = sparse_rows(read_file(orders["d"]), size)
            if len(orders) > 1:
                request.notes.append(f"{orders['d'].name} is used, and not its expansion in eps")
        else:
            equations[variable] = {
                f"eps^{k}": sparse_rows(read_file(orders[k]), size) for k in sorted(orders, key=int)
            }
    boundary = {"values": values, "at": request.agreed_point(variables, point)}
    document = request.document(variables, size, equations, boundary, saved.thresholds)
    if any("d" not in orders for orders in files.values()):
        document = {"complete": request.is_complete, **document}
        if not request.is_complete:
            request.notes.append(
                "the matrices by order give no order beyond their last; if all higher ones are zero, "
                "say so with --complete"
            )
    return document


def _matrix_files(request: ImportRequest) -> dict[str, dict[str, Path]]:
    """By variable, which is empty for the dlog matrix, and by order."""
    files: dict[str, dict[str, Path]] = {}
    for name, path in request.files().items():
        if found := _MATRIX.fullmatch(name):
            order = "d" if found[2] in "dD" else str(int(found[2]))
            first = files.setdefault(plain_notation(found[1], str(path)), {}).setdefault(order, path)
            if first != path:
                raise InputError(f"{first} and {path} are the same matrix; keep one")
        elif _LIKE_A_MATRIX.fullmatch(name):
            request.notes.append(f"{path} is not read, since its name is not d<var>_<k>.m")
    if not files:
        raise InputError(f"{request.path} has no file d<var>_<k>.m, d<var>_d.m or d_1.m")
    return files
