"""The attributes of a dataset, which say what it is and carry their own checksum."""

import json
from dataclasses import asdict, dataclass, fields
from typing import Any

from gridder.errors import GridderError, InputError
from gridder.grids.store.layout import FORMAT, GRID, MANIFEST, MARKER, POINTS, ROOT
from gridder.storage.location import Location
from gridder.storage.sealed import digest, unseal

REPAIR = "`gridder run` with the grid's card, or the command that made it, repairs it"
_VERSION, _KIND = "gridder_format", "gridder_kind"
_IMPLIED_KINDS = {1: GRID, 2: POINTS}
"""Formats 1 and 2 each held one kind of dataset, and did not name it."""
MARKER_BYTES = json.dumps({"zarr_format": 3, "node_type": "group", "attributes": {"gridder": 1}}).encode()


class MissingData(GridderError):
    """A part of a grid is unfinished or damaged."""


@dataclass(frozen=True)
class Header:
    card: str
    card_hash: str
    system: str
    system_hash: str
    grid_id: str
    """The hash of card, system and plan. A receipt or a seed counts only if it names this."""
    layout: str
    """The layout in JSON, as text so that the dataset can be saved as netCDF."""
    gridder_kind: str
    gridder_format: int = FORMAT

    def attributes(self) -> dict[str, Any]:
        content = asdict(self)
        if self.gridder_format in _IMPLIED_KINDS:
            del content[_KIND]
        if self.gridder_format == 1:  # Its checksum leaves the version out.
            del content[_VERSION]
        checksum = digest(json.dumps(content, sort_keys=True).encode())
        return {_VERSION: self.gridder_format, **content, "header_hash": checksum}


def read_header(location: Location) -> Header:
    """The header of a grid. Anything else, and a newer format, is refused."""
    attributes = _attributes(location)
    version = attributes.get(_VERSION)
    if isinstance(version, int) and version > FORMAT:
        raise InputError(
            f"{location} has grid format {version}, and this version reads up to {FORMAT}: upgrade gridder"
        )
    if isinstance(version, int):
        stated: dict[str, Any] = {field.name: attributes.get(field.name, "") for field in fields(Header)}
        stated[_KIND] = _IMPLIED_KINDS.get(version, stated[_KIND])
        header = Header(**stated)
        if header.attributes().items() <= attributes.items():
            return header
    if not is_grid(location):
        if location.is_file():
            raise InputError(f"{location} is not a grid but a file. An exported file serves only lookups")
        if location.names():
            raise InputError(f"{location} is not a grid")
        raise InputError(f"there is no grid at {location}")
    if location.read(ROOT) is None and location.read(MANIFEST) is None:
        raise MissingData(f"{location} has no data yet: its run has not got past planning")
    raise MissingData(f"{location}: the file {ROOT} is damaged; {REPAIR}")


def is_grid(location: Location) -> bool:
    """Whether this is a grid, be it damaged or only just begun."""
    manifest = unseal(location.read(MANIFEST))
    return location.read(MARKER) == MARKER_BYTES or manifest is not None or _VERSION in _attributes(location)


def _attributes(location: Location) -> dict[str, Any]:
    try:
        return dict(json.loads(location.read(ROOT) or b"")["attributes"])
    except (ValueError, KeyError, TypeError, RecursionError):
        return {}
