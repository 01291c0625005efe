"""LINE's folders. Their common/ has vars.txt, MIs.txt, branch_cuts.txt and a matrix for each variable."""

import re
from pathlib import Path
from typing import Any

from gridder.errors import InputError
from gridder.reading.assignments import split_list
from gridder.reading.names import names_in
from gridder.reading.node import Node
from gridder.reading.text import excerpt, read_text
from gridder.systems.expressions.names import spelt
from gridder.systems.importers.line_results import (
    STORED,
    boundary_values,
    complex_number,
    read_results,
    rows_of,
    stored_point,
)
from gridder.systems.importers.request import ImportRequest, is_same_number, sparse_rows

_LOOP_MOMENTA = re.compile(r"loop-momenta\s*+:\s*+\[([^\]]*+)\]")
_COUNT = re.compile(r"(tot|massless)[-_ ]branch\s*+:\s*+(\d{1,9})", re.IGNORECASE)
_BRANCHES = re.compile(r"branches\s*+:\s*+\[(.*)", re.IGNORECASE)


def read_line(request: ImportRequest) -> dict[str, Any]:
    if (request.path / "common").is_dir():
        request.path /= "common"
    files = {name.lower().removesuffix(".gz"): path for name, path in request.files().items()}
    for assigned in request.at, request.definitions, request.toward:
        assigned |= {name: complex_number(text) for name, text in assigned.items()}

    def needed(name: str) -> Path:
        if name not in files:
            raise InputError(f"{request.path} has no file {name}")
        return files[name]

    variables = [word for row in rows_of(needed("vars.txt")) for word in re.findall(r"[^\s,;]+", row.text())]
    for name, path in files.items():
        if re.fullmatch(r"\d{1,9}\.txt", name) and int(name.removesuffix(".txt")) >= len(variables):
            raise InputError(f"{path} has no variable: vars.txt names only {len(variables)}")
    request.point(variables)
    source = request.boundary() if request.boundaries else _stored_at(request)
    listed = rows_of(files["mis.txt"]) if "mis.txt" in files else ()
    masters = [spelt(name, row) for row in listed for name in split_list(row.text())]
    results = read_results(source, masters or len(_matrix(needed("0.txt"), 0).items()), _loops(files))
    masters = masters or list(results.by_master)
    equations = {
        variable: sparse_rows(_matrix(needed(f"{number}.txt"), len(masters)), len(masters))
        for number, variable in enumerate(variables)
    }
    if missing := [name for name in masters if name not in results.by_master]:
        raise InputError(f"{source} has no result for the master {missing[0]}")
    cuts = _branch_cuts(files["branch_cuts.txt"]) if "branch_cuts.txt" in files else []
    values = boundary_values(results, masters)
    point = request.agreed_point(variables, results.point)
    used = names_in(Node.of([equations, cuts, request.thresholds], "")) - {
        *variables,
        *request.at,
        *request.definitions,
    }
    # LINE calls a mass m, and its square m2.
    masses = {name: f"Sqrt[{name}2]" for name in sorted(used) if name[0] in "mM" and f"{name}2" in variables}
    request.notes += [f"{name} is taken to be {root}" for name, root in masses.items()]
    definitions = Node.of(masses, str(request.path)).mapping()
    document = request.document(
        variables, masters, equations, {"values": values, "at": point}, cuts, definitions
    )
    if results.highest is not None:
        lowest = min(0, results.highest, *(value["lowest"] for value in values.values()))
        document["orders"] = f"{lowest}..{results.highest}"
    return document


def _stored_at(request: ImportRequest) -> Path:
    """The one point under points/ that agrees with --at."""
    folder = request.path.resolve().parent / "points"
    points = [path.parent.parent for path in sorted(folder.glob(f"*/sol/{STORED}"))]
    stored = {path: stored_point(path / "info.txt") for path in points}
    given = {name: Node(text, "--at", key=name) for name, text in request.at.items()}
    matching = [
        path
        for path, point in stored.items()
        if all(is_same_number(node, given[name]) for name, node in point.items() if name in given)
    ]
    if len(matching) == 1:
        return matching[0]
    if not stored:
        raise InputError(f"--boundary must give a result of LINE, since {folder} holds no stored point")
    texts = [",".join(f"{name}={node.text()}" for name, node in point.items()) for point in stored.values()]
    raise InputError(
        f"--at must pick one of the points that {folder} holds, or --boundary give a file: "
        f"{'; '.join(texts[:12])}"
    )


def _loops(files: dict[str, Path]) -> int | None:
    found = _LOOP_MOMENTA.search(read_text(files["topology.txt"])) if "topology.txt" in files else None
    return len(split_list(found[1])) if found else None


def _matrix(path: Path, size: int) -> Node:
    """The matrix of a file. LINE separates entries by tabs, editors by spaces, and spreadsheets by commas."""
    rows = []
    for row in rows_of(path):
        cells = _cells(row.text())
        entries = [Node(cell.strip(' "'), row.file, row.line) for cell in cells if cell.strip()]
        rows.append(Node(entries, row.file, row.line))
    while len(rows) > max(size, 1) and re.search(r"[A-Za-z]{3} ", " ".join(map(Node.text, rows[0].items()))):
        del rows[0]  # A title.
    return Node(rows, str(path))


def _cells(text: str) -> list[str]:
    if re.search(r"[\t;,]", text):
        return re.split(r"[\t;,]", text)
    # A space beside an operator lies inside an entry, but for that before a leading minus.
    return re.split(r"(?<![-+*/^( ]) ++(?![+*/^)]|- )", text)


def _branch_cuts(path: Path) -> list[Node]:
    cuts: list[Node] = []
    total, is_open, is_closed = None, False, False
    for row in rows_of(path):
        text = row.text()
        if not is_open and (count := _COUNT.fullmatch(text)):
            total = int(count[2]) if count[1].lower() == "tot" else total
            continue
        if not is_open:
            start = _BRANCHES.fullmatch(text)
            if not start or is_closed:
                raise row.error(f"expected tot-branch, massless-branch or branches, found {excerpt(text)}")
            text, is_open = start[1], True
        if text.count("]") > text.count("["):
            text, is_open, is_closed = text.rpartition("]")[0], False, True
        cuts += [Node(item, row.file, row.line) for item in split_list(text)]
    if is_open or (total is not None and total != len(cuts)):
        raise InputError(f"{path}: the list of branches is not closed, or has not as many as tot-branch says")
    return cuts
