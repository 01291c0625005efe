"""The read side of a grid. It is quick to import, and never serves an unfinished or damaged part."""

import itertools
import json
import os
import warnings
import zlib
from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from gridder.errors import InputError
from gridder.grids.store import chunks
from gridder.grids.store.header import REPAIR, Header, MissingData, read_header
from gridder.grids.store.layout import (
    NOT_COMPUTED,
    PLAN,
    POINTS,
    REASON,
    SPARSE,
    SYSTEM,
    BlockIndex,
    chunk_key,
    receipt_key,
    seed_key,
)
from gridder.storage.location import Location, locate
from gridder.storage.sealed import Record, unseal

if TYPE_CHECKING:
    import xarray


class BlockArray(NamedTuple):
    """An array of which each block holds one chunk."""

    dtype: str
    labels: tuple[str, ...]
    """The array's dimensions after those of the nodes."""
    fill: Any


class Unfinished(MissingData):
    """A part of a grid is not computed yet."""


class StoredGrid:
    """A grid in a folder or at a URL. Only the header is read until more is asked for."""

    arrays: Mapping[str, BlockArray] = MappingProxyType(
        {
            "value": BlockArray("complex128", ("integral", "order"), np.nan),
            "error": BlockArray("float64", ("integral",), np.nan),
        }
    )

    def __init__(self, where: str | os.PathLike[str] | Location, header: Header | None = None) -> None:
        self.location = locate(where)
        self.header = header or read_header(self.location)
        if self.header.gridder_kind == POINTS and REASON not in self.arrays:
            raise InputError(
                f"{self.location} holds scattered points, not a grid; open it with xarray.open_zarr"
            )
        self.card_text = self.header.card
        self.system_name = self.header.system
        self.system_hash = self.header.system_hash
        layout = json.loads(self.header.layout)
        self.dimensions: tuple[str, ...] = tuple(layout["dimensions"])
        self.shape: tuple[int, ...] = tuple(layout["shape"])
        self.chunk: tuple[int, ...] = tuple(layout["chunk"])
        self.integrals: tuple[str, ...] = tuple(layout["integrals"])
        self.orders: tuple[int, ...] = tuple(layout["orders"])
        self.invariants: dict[str, str] = layout["invariants"]
        """The data type of each invariant that is not itself a dimension."""
        self.attributes: dict[str, Any] = layout["attributes"]
        self.is_sparse = SPARSE in self.attributes
        if self.is_sparse:
            columns = {name: BlockArray(self.invariants[name], (), np.nan) for name in self.invariants}
            self.arrays = {**self.arrays, **columns}

    @property
    def revision(self) -> str:
        """An identifier that differs whenever the plan does."""
        return self.header.grid_id

    def stamp(self, block: BlockIndex) -> dict[str, Any]:
        """The facts that a block's receipt must state, beside the grid and the block, to be up to date."""
        return {}

    def block_keys(self, block: BlockIndex) -> dict[str, str]:
        """The chunk files of a block, by array."""
        return {name: chunk_key(name, (*block, *[0] * len(a.labels))) for name, a in self.arrays.items()}

    def blocks(self) -> list[BlockIndex]:
        return self._blocks_in([range(size) for size in self.shape])

    def nodes_of(self, block: BlockIndex) -> tuple[slice, ...]:
        return tuple(
            slice(index * step, min((index + 1) * step, size))
            for index, step, size in zip(block, self.chunk, self.shape, strict=True)
        )

    def chunk_shape(self, array: str) -> tuple[int, ...]:
        sizes = {"integral": len(self.integrals), "order": len(self.orders)}
        return (*self.chunk, *(sizes[label] for label in self.arrays[array].labels))

    def coordinate(self, axis: str) -> np.ndarray:
        return self._whole_array(axis, "float64", (self.shape[self.dimensions.index(axis)],))

    def read_values(self, region: Sequence[slice] = ()) -> np.ndarray:
        """The complex values [*axes, integral, order] for slices of the leading axes, which have no steps."""
        return self.read("value", region)

    def read_errors(self, region: Sequence[slice] = ()) -> np.ndarray:
        """The absolute errors [*axes, integral]."""
        return self.read("error", region)

    def checked_chunk(self, array: str, block: BlockIndex) -> bytes:
        """The stored bytes, if they are those that the block's receipt names."""
        stored = self.location.read(receipt_key(block))
        receipt = self.own_record(stored)
        if stored is None or (receipt and not self.stamp(block).items() <= receipt.facts.items()):
            raise Unfinished(
                f"{self.location} is unfinished: {self.place_of(block)} is not computed yet; "
                "`gridder run` with the grid's card, or the command that made it, finishes it"
            )
        if receipt is None or receipt.facts.get("block") != list(block):
            raise self._damaged(receipt_key(block), stored, block)
        key = self.block_keys(block)[array]
        data = self.location.read(key)
        if data is None or chunks.checksum(data) != receipt.facts[array]:
            raise self._damaged(key, data, block)
        return data

    def seed(self, name: str) -> bytes:
        stored = self.location.read(seed_key(name))
        record = self.own_record(stored)
        if record is None or record.facts.get("seed") != name:
            raise self._damaged(seed_key(name), stored)
        return record.payload

    def plan_bytes(self) -> bytes:
        return self._unpacked(PLAN)

    def system_source(self) -> str:
        """The system as self-contained text."""
        return self._unpacked(SYSTEM).decode()

    def dataset(self) -> "xarray.Dataset":
        """The lazy dataset, as plain xarray opens it."""
        return self._opened()

    def _opened(self, **options: Any) -> "xarray.Dataset":
        # Xarray and zarr take 0.3 s to import, which a lookup must not pay.
        import xarray

        from gridder.storage.zarr_view import zarr_store

        with warnings.catch_warnings():  # Xarray would leave a filter of its own behind.
            dataset: xarray.Dataset = xarray.open_zarr(zarr_store(self.location), **options)
        return dataset

    def own_record(self, stored: bytes | None) -> Record | None:
        """The record, if it is intact and was written for this grid."""
        record = unseal(stored)
        return record if record and record.facts.get("grid_id") == self.header.grid_id else None

    def place_of(self, block: BlockIndex) -> str:
        ranges = (
            f"{axis} {nodes.start}" + (f"-{nodes.stop - 1}" if nodes.stop - nodes.start > 1 else "")
            for axis, nodes in zip(self.dimensions, self.nodes_of(block), strict=True)
        )
        return f"the block of nodes {', '.join(ranges)}"

    def read(self, array: str, region: Sequence[slice]) -> np.ndarray:
        """A region of any of the ``arrays``."""
        region = (*region, *[slice(None)] * (len(self.shape) - len(region)))
        wanted = [range(*part.indices(size)) for part, size in zip(region, self.shape, strict=True)]
        shape = self.chunk_shape(array)
        result = np.empty((*map(len, wanted), *shape[len(wanted) :]), dtype=self.arrays[array].dtype)
        for block in self._blocks_in(wanted):
            data = chunks.decode(self.checked_chunk(array, block), self.arrays[array].dtype, shape)
            source, target = [], []
            for nodes, part in zip(self.nodes_of(block), wanted, strict=True):
                start, stop = max(nodes.start, part.start), min(nodes.stop, part.stop)
                source.append(slice(start - nodes.start, stop - nodes.start))
                target.append(slice(start - part.start, stop - part.start))
            result[tuple(target)] = data[tuple(source)]
        return result

    def _blocks_in(self, wanted: Sequence[range]) -> list[BlockIndex]:
        indices = (
            range(part.start // step, -(-part.stop // step)) if part else ()
            for part, step in zip(wanted, self.chunk, strict=True)
        )
        return list(itertools.product(*indices))

    def _whole_array(self, name: str, dtype: str, shape: tuple[int, ...]) -> np.ndarray:
        key = chunk_key(name, (0,) * len(shape))
        data = self.location.read(key)
        if data is None or chunks.checksum(data) is None:
            raise self._damaged(key, data)
        return chunks.decode(data, dtype, shape)

    def _unpacked(self, key: str) -> bytes:
        stored = self.location.read(key)
        record = self.own_record(stored)
        if record is None:
            raise self._damaged(key, stored)
        return zlib.decompress(record.payload)

    def _damaged(self, key: str, data: bytes | None, block: BlockIndex | None = None) -> MissingData:
        place = "" if block is None else f" ({self.place_of(block)})"
        fault = "is missing" if data is None else "fails its checksum"
        return MissingData(f"{self.location} is damaged: the file {key}{place} {fault}; {REPAIR}")


class StoredPoints(StoredGrid):
    """A dataset of scattered points grows by batches, and keeps its ``grid_id``."""

    arrays = MappingProxyType({**StoredGrid.arrays, REASON: BlockArray("object", (), NOT_COMPUTED)})

    @property
    def revision(self) -> str:
        return str(self.attributes["batches"][-1]["id"])

    def stamp(self, block: BlockIndex) -> dict[str, Any]:
        """The last batch with points in the block. A block that a batch fills up is thus due again."""
        end = self.nodes_of(block)[0].stop
        return {"batch": next(batch["id"] for batch in self.attributes["batches"] if batch["end"] >= end)}

    def read_reasons(self, region: Sequence[slice] = ()) -> np.ndarray:
        return self.read(REASON, region)

    def dataset(self) -> "xarray.Dataset":
        """The lazy dataset without dask, which would read it on a client's workers."""
        return self._opened(chunks=None)

    def loaded(self) -> "xarray.Dataset":
        """The whole dataset in memory, free of its files."""
        return self.dataset().load().drop_encoding()

    def place_of(self, block: BlockIndex) -> str:
        (points,) = self.nodes_of(block)
        return f"the block of points {points.start}-{points.stop - 1}"


def open_stored(where: str | os.PathLike[str] | Location) -> StoredGrid:
    """A grid or scattered points, whichever is there."""
    header = read_header(location := locate(where))
    return (StoredPoints if header.gridder_kind == POINTS else StoredGrid)(location, header)
