"""Ownership decides whose data lie at a run's destination, and what the run may remove there."""

import json
import os
from contextlib import suppress
from typing import NamedTuple

from gridder.errors import InputError
from gridder.grids.store.header import MARKER_BYTES, MissingData, is_grid, read_header
from gridder.grids.store.layout import BOOKKEEPING, LOCKS, MANIFEST, MARKER, RECEIPTS, ROOT, SEEDS, Layout
from gridder.grids.store.reader import StoredGrid
from gridder.storage.location import PARTIAL_NAME, Location
from gridder.storage.sealed import unseal

_OVERWRITE = "choose another --out, or pass --overwrite to replace it"


class _Owner(NamedTuple):
    card_hash: str
    system_hash: str


def mark(location: Location) -> None:
    """Declare the place a grid. It must be one already, or be vacant."""
    if location.is_file() or not (_is_vacant(location) or is_grid(location)):
        raise InputError(f"{location} exists and is not a grid, so it is left alone: choose another --out")
    if not is_grid(location):
        location.write(MARKER, MARKER_BYTES)


def unmark(location: Location) -> None:
    """Take back the mark if nothing has been stored, so that a refused card leaves nothing behind."""
    with suppress(OSError):
        names = {f"{BOOKKEEPING}/{name}" for name in location.names(BOOKKEEPING)}
        if location.names() == [BOOKKEEPING] and names <= {MARKER, LOCKS} and not location.names(LOCKS):
            location.remove(BOOKKEEPING)
            if location.is_local and not os.path.samefile(location.address, os.curdir):
                os.rmdir(location.address)


def check_owner(location: Location, card_hash: str, system_hash: str) -> None:
    """Refuse a grid that was made from another card or system, or by a newer version."""
    owner = _owner(location)
    if owner is not None and owner.system_hash != system_hash:
        raise InputError(
            f"{location} holds a grid of another system, or the system has changed: {_OVERWRITE}"
        )
    if owner is not None and owner.card_hash != card_hash:
        raise InputError(f"{location} holds a grid of another card, or the card has changed: {_OVERWRITE}")


def check_receipts(location: Location, grid_id: str) -> None:
    """Refuse to lay a plan over values that belong to another one."""
    receipts = (unseal(location.read(f"{RECEIPTS}/{name}")) for name in location.names(RECEIPTS))
    found = {receipt.facts.get("grid_id") for receipt in receipts if receipt}
    if found and grid_id not in found:
        raise InputError(
            f"{location} is damaged, and its values belong to another card or plan: {_OVERWRITE}"
        )


def check_batches(old: StoredGrid | None, layout: Layout) -> None:
    """Refuse to lay out scattered points without all that were there, as a lost plan would have it."""
    batches = old.attributes["batches"] if old else []
    if old and layout.attributes["batches"][: len(batches)] != batches:
        raise InputError(f"{old.location} has lost its plan, which these points do not restore: {_OVERWRITE}")


def clear(location: Location) -> None:
    """Remove the dataset, and keep the mark, the locks and any files of the user's own."""
    location.write(MARKER, MARKER_BYTES)
    # Receipts go first: from then on no old value is served, wherever this is cut short.
    for key in (RECEIPTS, SEEDS, ROOT, MANIFEST):
        location.remove(key)
    for name in location.names(BOOKKEEPING):
        if f"{BOOKKEEPING}/{name}" not in (MARKER, LOCKS):
            location.remove(f"{BOOKKEEPING}/{name}")
    for name in location.names():
        if name in ("value", "error") or _is_array(location, name):
            location.remove(name)


def remove_partial_files(location: Location) -> None:
    """Free the space of writes that a killed run left half done. No other run may be at work."""
    for folder in ("", *location.names(), RECEIPTS, SEEDS):
        for name in location.names(folder):
            if PARTIAL_NAME.fullmatch(name):
                location.remove(f"{folder}/{name}".lstrip("/"))


def _is_vacant(location: Location) -> bool:
    """Whether a place is absent, empty, or left by a run that died while it wrote the mark."""
    names = location.names()
    if names == [BOOKKEEPING] and location.read(BOOKKEEPING) is None:
        return all(PARTIAL_NAME.fullmatch(name) for name in location.names(BOOKKEEPING))
    return not names


def _is_array(location: Location, name: str) -> bool:
    try:
        return bool(json.loads(location.read(f"{name}/{ROOT}") or b"")["node_type"] == "array")
    except (ValueError, KeyError, TypeError):
        return False


def _owner(location: Location) -> _Owner | None:
    try:
        header = read_header(location)
    except MissingData:
        manifest = unseal(location.read(MANIFEST))
        return _Owner(manifest.facts["card_hash"], manifest.facts["system_hash"]) if manifest else None
    return _Owner(header.card_hash, header.system_hash)
