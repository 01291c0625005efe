"""Store what a task has computed."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from gridder.grids.store import chunks
from gridder.grids.store.layout import AUDIT, RECEIPTS, SEEDS, BlockIndex, receipt_key, seed_key
from gridder.grids.store.reader import StoredGrid
from gridder.storage.sealed import seal


def write_block(
    grid: StoredGrid,
    block: BlockIndex,
    *arrays: np.ndarray,
    note: Mapping[str, Any] | None = None,
) -> None:
    """Write each array's chunk, and once they are durable the receipt, which alone makes the block count."""
    facts = {
        **(note or {}),
        **grid.stamp(block),
        "grid_id": grid.header.grid_id,
        "block": list(map(int, block)),
    }
    filled = tuple(slice(nodes.stop - nodes.start) for nodes in grid.nodes_of(block))
    for (array, key), numbers in zip(grid.block_keys(block).items(), arrays, strict=True):
        padded = np.empty(grid.chunk_shape(array), grid.arrays[array].dtype)
        if numbers.shape != padded[filled].shape:
            raise ValueError(f"{key} takes the shape {padded[filled].shape}, not {numbers.shape}")
        if numbers.shape != padded.shape:
            padded[...] = grid.arrays[array].fill
        padded[filled] = numbers
        data = chunks.encode(padded)
        grid.location.write(key, data)
        facts[array] = chunks.checksum(data)
    grid.location.write(receipt_key(block), seal(facts), sync_name=False)


def write_seed(grid: StoredGrid, name: str, seed: bytes, note: Mapping[str, Any] | None = None) -> None:
    facts = {**(note or {}), "grid_id": grid.header.grid_id, "seed": name}
    grid.location.write(seed_key(name), seal(facts, seed), sync_name=False)


def sync_records(grid: StoredGrid) -> None:
    """Make the names of receipts and seeds durable. To do so for each would slow a run down."""
    for folder in (RECEIPTS, SEEDS):
        grid.location.sync_names(folder)


def write_audit(grid: StoredGrid, audit: Mapping[str, Any]) -> None:
    grid.location.write(AUDIT, seal({**audit, "grid_id": grid.header.grid_id}))
