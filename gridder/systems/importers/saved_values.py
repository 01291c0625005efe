"""Boundaries in Mathematica's files: a list by master, DiffExp's saved results, and its scripts."""

import math
import re
from dataclasses import dataclass, field

from gridder.reading.lists import as_rules
from gridder.reading.node import Node
from gridder.reading.notation import plain_notation
from gridder.reading.numbers import exact_number
from gridder.reading.text import excerpt, read_text
from gridder.systems.files.includes import read_file
from gridder.systems.importers import script
from gridder.systems.importers.request import ImportRequest

_KEYS = {
    "point": ("kinematicpoint", "point"),
    "values": ("seriesvalues", "values"),
    "errors": ("errorestimates", "errors"),
}
_ABOUT_THE_RUN = (
    *("segmentdata", "computationtime", "numintegrals"),
    *("epsilonorder", "expansionorder", "endpointissingularity"),
)
"""DiffExp's other keys describe the run, and do not bear on the values."""
_BEARS_ON_VALUES = re.compile(r"eps|order|power|factor|err|value|point")


@dataclass
class SavedValues:
    """The values of a boundary, with the point and the thresholds if its file gives them."""

    values: Node
    point: dict[str, Node] = field(default_factory=dict)
    thresholds: list[Node] = field(default_factory=list)


def read_saved_values(request: ImportRequest, variables: list[str]) -> SavedValues:
    """The boundary of a request. ``variables`` name the coordinates of a point that has only numbers."""
    path = request.boundary()
    if script.PREPARED.search(text := read_text(path)):
        text = plain_notation(text, str(path)).replace("<|", "{").replace("|>", "}")
        request.assigned |= script.assigned_names(text)
        return SavedValues(
            *script.prepared(text, str(path)), script.prescriptions(text, str(path), request.notes)
        )
    node = read_file(path)
    parts: dict[str, Node] = {}
    if isinstance(node.value, dict):
        parts = _by_key(node.value, request.notes)
    elif len(items := node.items()) > 1 and as_rules(items[0]):
        if len(items) > len(_KEYS):
            raise items[len(_KEYS)].error("expected {point, values, errors}, and nothing after them")
        parts = dict(zip(_KEYS, items, strict=False))
    if "values" not in parts:
        return SavedValues(node)
    values = _with_errors(parts["values"], parts["errors"]) if "errors" in parts else parts["values"]
    return SavedValues(values, _point(parts["point"], variables) if "point" in parts else {})


def _by_key(given: dict[str, Node], notes: list[str]) -> dict[str, Node]:
    """The parts of an association. It has none if its keys are the masters."""
    meanings = {key: part for part, keys in _KEYS.items() for key in keys}
    if all(meanings.get(key.lower()) != "values" for key in given):
        return {}
    parts: dict[str, Node] = {}
    for key, item in given.items():
        if part := meanings.get(key.lower()):
            if parts.setdefault(part, item) is not item:
                raise item.error(f"an earlier key gives the {part} too")
        elif key.lower() not in _ABOUT_THE_RUN:
            if _BEARS_ON_VALUES.search(key.lower()):
                raise item.error(
                    f"the key {excerpt(key)} is unknown, and may change what the values mean; the keys are "
                    '"KinematicPoint", "SeriesValues" from eps^0 on, and "ErrorEstimates"'
                )
            notes.append(f"the key {excerpt(key)} of {item.file} is not read")
    return parts


def _point(node: Node, variables: list[str]) -> dict[str, Node]:
    if isinstance(node.value, dict) or as_rules(node):
        return (as_rules(node) or node).mapping()
    if len(node.items()) != len(variables):
        raise node.error("expected the point as rules, such as {s -> -1}")
    return dict(zip(variables, node.items(), strict=True))


def _with_errors(values: Node, errors: Node) -> Node:
    """The values with the errors of a table of their shape, since DiffExp prints all its working digits."""
    if not errors.value or (isinstance(errors.value, str) and errors.text().startswith("Missing[")):
        return values
    if (
        isinstance(values.value, list)
        and isinstance(errors.value, list)
        and len(values.value) == len(errors.value)
    ):
        return Node(list(map(_with_errors, values.value, errors.value)), values.file, values.line)
    if not isinstance(errors.value, str):
        raise errors.error("the errors do not have the shape of the values")
    if isinstance(values.value, list):
        return Node([_with_errors(item, errors) for item in values.value], values.file, values.line)
    if not (size := sum(map(abs, exact_number(errors.text(), errors.place)))):
        return values
    places = math.floor(math.log10(size.denominator) - math.log10(size.numerator))
    return values.with_text(f"{values.text()} + (1 + I)*0``{places}")
