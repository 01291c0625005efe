"""A scan tells which parts of a grid are done, unfinished or damaged."""

from dataclasses import dataclass, field
from typing import Any
from urllib.parse import unquote

from gridder.grids.store.header import REPAIR, MissingData
from gridder.grids.store.layout import AUDIT, MANIFEST, RECEIPTS, SEEDS, BlockIndex
from gridder.grids.store.reader import StoredGrid, Unfinished
from gridder.storage.sealed import digest


@dataclass
class Scan:
    done: list[BlockIndex] = field(default_factory=list)
    unfinished: list[BlockIndex] = field(default_factory=list)
    damaged: list[str] = field(default_factory=list)
    """One message for each damaged file."""

    @property
    def complete(self) -> bool:
        return not self.unfinished and not self.damaged


def scan(grid: StoredGrid) -> Scan:
    """Read every file of the grid and test its checksum."""
    faults = _faults(grid)
    if (audit := grid.location.read(AUDIT)) is not None and grid.own_record(audit) is None:
        faults.append(f"{AUDIT} fails its checksum")
    result = Scan(damaged=[f"{grid.location} is damaged: the file {fault}; {REPAIR}" for fault in faults])
    for block in grid.blocks():
        try:
            check_block(grid, block)
            result.done.append(block)
        except Unfinished:
            result.unfinished.append(block)
        except MissingData as error:
            result.damaged.append(str(error))
    for name in _names(grid, SEEDS):
        try:
            grid.seed(unquote(name))
        except MissingData as error:
            result.damaged.append(str(error))
    return result


def check_block(grid: StoredGrid, block: BlockIndex) -> None:
    for array in grid.arrays:
        grid.checked_chunk(array, block)


def has_results(grid: StoredGrid) -> bool:
    """Whether any task has stored something. To ask for each task's files would take long at a URL."""
    return any(_names(grid, folder) for folder in (SEEDS, RECEIPTS))


def fixed_files_hold(grid: StoredGrid) -> bool:
    """Whether all that was written before the first task is intact."""
    return not _faults(grid)


def stored_audit(grid: StoredGrid) -> dict[str, Any] | None:
    """The check of accuracy that ends a run, if it has been made."""
    record = grid.own_record(grid.location.read(AUDIT))
    return record.facts if record and record.facts.get("revision", grid.revision) == grid.revision else None


def task_notes(grid: StoredGrid) -> dict[str, dict[str, Any]]:
    """The notes of each finished task: seconds, finished (a time stamp) and peak_memory."""
    keys = (f"{folder}/{name}" for folder in (SEEDS, RECEIPTS) for name in _names(grid, folder))
    records = (grid.own_record(grid.location.read(key)) for key in keys)
    return {record.facts["task"]: record.facts for record in records if record and "task" in record.facts}


def _faults(grid: StoredGrid) -> list[str]:
    manifest = grid.own_record(grid.location.read(MANIFEST))
    if manifest is None:
        return [f"{MANIFEST} is missing or fails its checksum"]
    stored = ((key, grid.location.read(key), expected) for key, expected in manifest.facts["files"].items())
    return [
        f"{key} {'is missing' if data is None else 'fails its checksum'}"
        for key, data, expected in stored
        if data is None or digest(data) != expected
    ]


def _names(grid: StoredGrid, folder: str) -> list[str]:
    """The names of our files in a folder, without half-written ones and what a file browser left there."""
    return [name for name in grid.location.names(folder) if not name.startswith(".")]
