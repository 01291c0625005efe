"""The top-level keys of a system file."""

from collections.abc import Mapping
from pathlib import Path

from gridder.reading.node import Node

VERSION = 3
"""The version of the system format that is written. All earlier ones are read."""

_REQUIRED = ("variables", "masters", "equations", "boundary")
DESCRIPTIVE = ("version", "name", "description", "complete")
"""The keys that change no number, and so stay out of the system's hash."""
_OPTIONAL = (
    *DESCRIPTIVE,
    *("definitions", "roots", "change_of_basis", "thresholds", "i0_direction", "parities", "start"),
    *("outputs", "default_outputs", "orders", "family"),
)


def system_fields(document: Node) -> dict[str, Node]:
    """The sections that are not empty."""
    document.check_version("system", VERSION)
    fields = document.fields(_REQUIRED, _OPTIONAL)
    return {key: item for key, item in fields.items() if item.value is not None or key in _REQUIRED}


def system_name(document: Node, fields: Mapping[str, Node]) -> str:
    name = fields["name"].text() if "name" in fields else Path(document.file).name.partition(".")[0]
    return "".join(c if c.isprintable() else " " for c in name[:200]) or "system"
