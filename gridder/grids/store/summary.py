"""A summary tells what a grid holds and how far its run has come."""

import time
from typing import Any

from gridder.grids.store.header import MissingData
from gridder.grids.store.layout import MANIFEST, ROOT
from gridder.grids.store.lock import Holder, live_holders
from gridder.grids.store.reader import StoredPoints, open_stored
from gridder.grids.store.scan import scan, stored_audit, task_notes
from gridder.storage.location import Location


def summarise(location: Location) -> dict[str, Any]:
    """The facts that ``gridder info`` prints, as JSON (docs/store.md)."""
    holders = live_holders(location)
    runs = [{"claim": holder.claim, "host": holder.host, "pid": holder.pid} for holder in holders]
    try:
        grid = open_stored(location)
    except MissingData:
        if location.read(ROOT) is not None or location.read(MANIFEST) is not None:
            raise
        return {"state": "planning" if runs else "unfinished", "runs": runs}
    found, notes, audit = scan(grid), list(task_notes(grid).values()), stored_audit(grid)
    state = "running" if runs else "unfinished"
    facts = {
        "state": "damaged" if found.damaged else "complete" if found.complete else state,
        "runs": runs,
        "seconds_left": _seconds_left(holders, notes, len(found.unfinished)),
        "blocks": {"done": len(found.done), "total": len(grid.blocks())},
        "damage": found.damaged,
        "format": grid.header.gridder_format,
        "kind": grid.header.gridder_kind,
        "system": grid.system_name,
        "system_hash": grid.system_hash,
        "nodes": dict(zip(grid.dimensions, grid.shape, strict=True)),
        "integrals": list(grid.integrals),
        "orders": list(grid.orders),
        "tolerance": grid.attributes.get("tolerance"),
        "audit": audit and {key: audit[key] for key in ("passed", "messages")},
        "bytes": location.size(),
        "processor_seconds": sum(note["seconds"] for note in notes),
        "worker_memory": max((note["peak_memory"] for note in notes), default=0),
        "card": grid.card_text,
    }
    if isinstance(grid, StoredPoints):
        facts["batches"] = [batch["end"] for batch in grid.attributes["batches"]]
        facts |= {"columns": list(grid.invariants), "marked": audit and audit["marked"]}
    return facts


def _seconds_left(holders: list[Holder], notes: list[dict[str, Any]], unfinished: int) -> float | None:
    """The time that is left, judged by the pace of the runs that are alive."""
    if not holders:
        return None
    since = min(holder.started for holder in holders)
    recent = [note for note in notes if note["finished"] >= since]
    filled = sum("block" in note for note in recent)
    if not filled:
        return None
    begin = min(note["finished"] - note["seconds"] for note in recent)
    return float(max(time.time() - begin, 0) * unfinished / filled)
