"""DiffExp's folders: d<var>_<k>.m for ε^k, d<var>_d.m in closed form, and d_1.m in dlog form."""

import re
from pathlib import Path
from typing import Any

from gridder.errors import InputError
from gridder.reading.notation import standard_name
from gridder.systems.files.includes import read_file
from gridder.systems.importers.expansions import end_evident_expansions
from gridder.systems.importers.request import ImportRequest, sparse_rows
from gridder.systems.importers.saved_values import read_saved_values

_MATRIX = re.compile(r"d(.*)_(-?\d{1,2}|d)\.(?:m|wl)(?:\.gz)?", re.IGNORECASE)
_MISNAMED_ORDER = r"[-_ ]?(\d{1,2}|(?<=_)d)\.(?:m|wl|mx|txt|dat)(?:\.gz)?"


def read_diffexp(request: ImportRequest) -> dict[str, Any]:
    """The document of a folder of matrices, with its boundary."""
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
    end_evident_expansions(document, request.notes)
    if any("d" not in orders for orders in files.values()):
        document = {"complete": request.is_complete, **document}
        if not request.is_complete:
            request.notes.append(
                "the matrices by order give no order beyond their last; if all higher ones are zero, "
                "say so with --complete"
            )
    return document


def _matrix_files(request: ImportRequest) -> dict[str, dict[str, Path]]:
    """The files by variable, which is empty for the dlog matrix, and by order."""
    files: dict[str, dict[str, Path]] = {}
    for name, path in request.files().items():
        if found := _MATRIX.fullmatch(name):
            first = files.setdefault(standard_name(found[1]), {}).setdefault(_order(found[2]), path)
            if first != path:
                raise InputError(f"{first} and {path} are the same matrix; keep one")
    if not files:
        raise InputError(f"{request.path} has no file d<var>_<k>.m, d<var>_d.m or d_1.m")
    _refuse_misnamed(request, files)
    return files


def _refuse_misnamed(request: ImportRequest, files: dict[str, dict[str, Path]]) -> None:
    """Refuse a file such as dt2.m or dt_2.mx if its matrix would otherwise be missing."""
    for name, path in request.files().items():
        for variable in {*files, *request.at} if not _MATRIX.fullmatch(name) else ():
            found = re.fullmatch(rf"d{re.escape(variable)}{_MISNAMED_ORDER}", name, re.IGNORECASE)
            if found and files.get(variable, {}).keys().isdisjoint(("d", _order(found[1]))):
                raise InputError(
                    f"{path} looks like a matrix, and would not be read. Save it as text named "
                    f"d{variable}_{_order(found[1])}.m, or move it out of the folder"
                )


def _order(text: str) -> str:
    return "d" if text in "dD" else str(int(text))
