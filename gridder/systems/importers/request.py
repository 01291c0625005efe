"""The request that all importers take, and the parts of a document that they share."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from gridder.errors import InputError
from gridder.reading.assignments import known_name
from gridder.reading.names import names_in
from gridder.reading.node import Node
from gridder.reading.numbers import exact_number
from gridder.systems.files.boundary import infinite_sign
from gridder.systems.files.thresholds import split_prescription
from gridder.systems.importers.approach import PARAMETER, direction, parametrised
from gridder.systems.points import point_of

EPS_NAMES = ("eps", "ep", "Eps", "epsilon", "Epsilon")
_USUAL_NAMES = {"d": "4 - 2*eps", "D": "4 - 2*eps"} | dict.fromkeys(EPS_NAMES[1:], "eps")


@dataclass
class ImportRequest:
    """The files and options that `gridder import` is given."""

    path: Path
    boundaries: Sequence[str]
    at: dict[str, str] = field(default_factory=dict)
    """The boundary point. Names that are not variables are fixed parameters."""
    thresholds: Sequence[str] = ()
    definitions: dict[str, str] = field(default_factory=dict)
    digits: int | None = None
    rules: Sequence[str] = ()
    basis: str | None = None
    toward: dict[str, str] = field(default_factory=dict)
    i0_direction: dict[str, str] = field(default_factory=dict)
    further_paths: Sequence[Path] = ()
    is_complete: bool = False
    """Whether the orders in ε that DiffExp's files lack are zero."""
    assigned: set[str] = field(default_factory=set)
    """The names to which the boundary's script gives a meaning. None is assumed for them."""
    notes: list[str] = field(default_factory=list)
    """The importer's assumptions, for the user to see."""

    def __post_init__(self) -> None:
        for name in self.at.keys() & self.definitions.keys():
            raise InputError(f"{name} is given by both --at and --define; keep one")

    def boundary(self) -> Path:
        if len(self.boundaries) != 1:
            raise InputError("--boundary must be given once")
        return Path(self.boundaries[0])

    def files(self) -> dict[str, Path]:
        """The files of the folder by name."""
        if not self.path.is_dir():
            raise InputError(f"{self.path} is not a folder")
        return {path.name: path for path in sorted(self.path.iterdir()) if path.is_file()}

    def point(self, variables: Sequence[str]) -> dict[str, Node]:
        """The coordinates that --at gives. Their names may differ from the variables' in letter case."""
        by_case = {name.lower(): name for name in variables if name not in self.at}
        self.at = {
            name if name in variables else by_case.get(name.lower(), name): v for name, v in self.at.items()
        }
        return {name: Node(self.at[name], "--at", key=name) for name in variables if name in self.at}

    def agreed_point(self, variables: Sequence[str], point: dict[str, Node]) -> dict[str, Node]:
        """The coordinates that the boundary's file gives. Its other names become parameters."""
        self.point(variables)
        for name, node in point.items():
            for flag, given in ("--at", self.at), ("--define", self.definitions):
                if name in given and not is_same_number(node, Node(given[name], flag, key=name)):
                    raise InputError(
                        f"{flag} differs from the point that {node.file} gives, where {name} = {node.text()}"
                    )
            if name not in variables and name not in self.definitions:
                self.at.setdefault(name, node.text())
        return {name: point[name] for name in variables if name in point}

    def parameters(self, variables: Sequence[str]) -> dict[str, Node]:
        # As fractions, since a boundary would take the decimals for rounded.
        others = {name: text for name, text in self.at.items() if name not in variables}
        values = point_of(list(others), others, "--at")
        fixed = {name: Node(str(value), "--at", key=name) for name, value in zip(others, values, strict=True)}
        return fixed | {name: Node(text, "--define", key=name) for name, text in self.definitions.items()}

    def document(
        self,
        variables: Sequence[str],
        masters: Any,
        equations: dict[str, Any],
        boundary: dict[str, Any],
        thresholds: Sequence[Node] = (),
        definitions: dict[str, Node] | None = None,
    ) -> dict[str, Any]:
        point = self.point(variables) | Node.of(boundary.pop("at", {}), "the boundary point").mapping()
        if missing := [name for name in variables if name not in point]:
            raise InputError(f"--at must give the boundary point; it has no value for {', '.join(missing)}")
        given = [Node(text, "--threshold") for text in self.thresholds]
        cuts = [_with_prescription(node) for node in [*thresholds, *given]]
        names = (definitions or {}) | self.parameters(variables)
        used = names_in(Node.of([equations, boundary, cuts, names, point], ""))
        for flag, assigned in ("--at", self.at), ("--define", self.definitions):
            if unused := [name for name in assigned if name not in variables and name not in used]:
                self.notes.append(
                    f"{', '.join(unused)} of {flag} occurs nowhere in the equations or the boundary"
                )
        for name, meaning in usual_names(variables).items():
            if name in used and name not in names:
                if name in self.assigned:
                    raise InputError(f"{self.boundary()} sets {name}; say to what, with --define {name}=...")
                names[name] = meaning
                self.notes.append(f"{name} is taken to be {meaning.value}; --define {name}=... changes that")
        place = self._place({name: point[name] for name in variables}, boundary, names)
        sections = {
            "variables": list(variables),
            "masters": masters,
            "definitions": names,
            "thresholds": cuts,
            "i0_direction": self.i0_direction
            and dict.fromkeys(variables, "0") | _by_variable(self.i0_direction, variables, "--i0-direction"),
            "equations": equations,
            "boundary": {
                **place,
                **({"digits": self.digits} if self.digits is not None else {}),
                **boundary,
            },
        }
        return {key: value for key, value in sections.items() if value or key == "equations"}

    def _place(
        self, point: dict[str, Node], boundary: dict[str, Any], names: dict[str, Node]
    ) -> dict[str, Any]:
        """The keys ``at`` and, for a boundary on a line, ``toward``. The line's parameter joins the names."""
        toward: dict[str, Any] | None = None
        is_free = PARAMETER not in point and PARAMETER not in names
        if is_free and PARAMETER in names_in(Node.of(point, "")):
            point, toward, names[PARAMETER] = parametrised(point)
            if "Logx" in names_in(Node.of(boundary, "")):
                names.setdefault("Logx", Node(f"Log[{PARAMETER}]", "the usual names"))
        if self.toward and toward:
            raise InputError("--toward does not go with a line, which has a direction of its own")
        if self.toward:
            toward = _by_variable(self.toward, list(point), "--toward")
        elif not toward and "by_weight" not in boundary:
            if "values" in boundary:
                given = Node.of(boundary["values"], "")
                values = list(given.value.values()) if isinstance(given.value, dict) else given.items()
            else:
                values = [condition["value"] for condition in boundary["conditions"]]
            toward = direction(point, values, names, is_needed="conditions" in boundary)
        return {"at": point, "toward": point | toward} if toward else {"at": point}


def is_same_number(a: Node, b: Node) -> bool:
    """Whether two coordinates agree. Infinity and those of a line are compared as they are written."""
    if any(infinite_sign(node.text()) is not None or PARAMETER in names_in(node) for node in (a, b)):
        return a.text().replace(" ", "") == b.text().replace(" ", "")
    return exact_number(a.text(), a.place) == exact_number(b.text(), b.place)


def _by_variable(given: dict[str, str], variables: Sequence[str], flag: str) -> dict[str, Any]:
    return {known_name(name, variables, flag, "variable"): Node(text, flag) for name, text in given.items()}


def usual_names(variables: Sequence[str]) -> dict[str, Node]:
    """The dimension, and other spellings of eps."""
    return {
        name: Node(text, "the usual names") for name, text in _USUAL_NAMES.items() if name not in variables
    }


def sparse_rows(matrix: Node, size: int) -> dict[str, Node]:
    """A square list of rows as mappings by number, without the zeros."""
    if not isinstance(matrix.value, list) or len(matrix.value) != size:
        found = f"{len(matrix.value)} rows" if isinstance(matrix.value, list) else "no list of rows"
        raise matrix.error(f"expected a matrix for {size} masters, found {found}")
    rows = {}
    for number, row in enumerate(matrix.value, 1):
        if not isinstance(row.value, list) or len(row.value) != size:
            count = len(row.value) if isinstance(row.value, list) else "no list of"
            raise row.error(f"row {number} has {count} entries, and there are {size} masters")
        if entries := {str(column): item for column, item in enumerate(row.value, 1) if item.value != "0"}:
            rows[str(number)] = Node(entries, row.file, row.line)
    return rows


def _with_prescription(node: Node) -> Node:
    """A threshold with its i0. On the command line and in other programs' files that is +i0 by default."""
    text, side = split_prescription(node.text(), node.place)
    return Node(f"{text} {'-' if side == -1 else '+'} i0", node.file, node.line)
