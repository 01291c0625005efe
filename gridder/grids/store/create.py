"""Lay out a dataset: every file that does not depend on the computed values."""

import json
import warnings
import zlib
from dataclasses import dataclass
from typing import Any

import numpy as np
import zarr
from zarr.codecs import BloscCodec, Crc32cCodec

from gridder.errors import InputError
from gridder.grids.store import chunks
from gridder.grids.store.header import MARKER_BYTES, Header
from gridder.grids.store.layout import (
    GRID,
    MANIFEST,
    MARKER,
    NOT_COMPUTED,
    PLAN,
    POINTS,
    REASON,
    RESERVED_NAMES,
    ROOT,
    SPARSE,
    SYSTEM,
    Layout,
    chunk_key,
)
from gridder.grids.store.reader import StoredGrid, StoredPoints, open_stored
from gridder.storage.location import Location
from gridder.storage.sealed import digest, seal


@dataclass(frozen=True)
class Provenance:
    """The provenance of a dataset is all that it is made from."""

    card_text: str
    card_hash: str
    system_name: str
    system_hash: str
    system_source: str
    plan: bytes
    grows: bool = False
    """Whether the plan may be extended, and so is no part of the identity."""

    @property
    def grid_id(self) -> str:
        return digest(f"{self.card_hash} {self.system_hash} ".encode() + (b"" if self.grows else self.plan))[
            :32
        ]


def write_files(location: Location, files: dict[str, bytes]) -> StoredGrid:
    """Write the files that are absent or differ. The header comes last, and makes the grid readable."""
    for key, data in files.items():
        if location.read(key) != data:
            location.write(key, data)
    return open_stored(location)


def fixed_files(layout: Layout, origin: Provenance) -> dict[str, bytes]:
    header = _header(layout, origin)
    dataset = _dataset_files(layout, header)
    root = dataset.pop(ROOT)
    stamp = {"grid_id": header.grid_id}
    files = {
        MARKER: MARKER_BYTES,
        SYSTEM: seal(stamp, zlib.compress(origin.system_source.encode(), 1)),
        PLAN: seal(stamp, zlib.compress(origin.plan, 1)),
        **dataset,
    }
    digests = {key: digest(data) for key, data in (files | {ROOT: root}).items()}
    # The manifest repeats whose grid this is, for when the header is damaged.
    owner = {"card_hash": origin.card_hash, "system_hash": origin.system_hash}
    return files | {MANIFEST: seal(stamp | owner | {"files": digests}), ROOT: root}


def _header(layout: Layout, origin: Provenance) -> Header:
    description = {
        "dimensions": list(layout.coordinates),
        "shape": layout.shape,
        "chunk": [int(size) for size in layout.chunk],
        "integrals": layout.integrals,
        "orders": [int(order) for order in layout.orders],
        "invariants": {name: str(array.dtype) for name, array in _invariants(layout).items()},
        "attributes": layout.attributes,
    }
    return Header(
        origin.card_text,
        origin.card_hash,
        origin.system_name,
        origin.system_hash,
        origin.grid_id,
        json.dumps(description),
        POINTS if layout.is_scattered else GRID,
    )


def _invariants(layout: Layout) -> dict[str, np.ndarray]:
    if layout.is_scattered or layout.is_sparse:
        return dict(layout.invariants)
    return {
        name: np.broadcast_to(array, layout.shape).astype(complex if np.iscomplexobj(array) else float)
        for name, array in layout.invariants.items()
        if name not in layout.coordinates
    }


def _dataset_files(layout: Layout, header: Header) -> dict[str, bytes]:
    axes = tuple(layout.coordinates)
    invariants = _invariants(layout)
    for name in (*axes, *invariants):
        if (
            name in RESERVED_NAMES
            or name.startswith("__")
            or (layout.is_sparse and name in {*axes} & {*invariants})
        ):
            raise InputError(
                f"a grid cannot have an axis or variable named '{name}': the dataset needs the name"
            )
    memory: dict[str, Any] = {}
    group = zarr.create_group(memory, zarr_format=3, attributes=header.attributes())

    sizes = {"integral": len(layout.integrals), "order": len(layout.orders)}
    for name, (dtype, labels, _) in (StoredPoints if layout.is_scattered else StoredGrid).arrays.items():
        rest = tuple(sizes[label] for label in labels)
        _declare(group, name, dtype, axes + labels, layout.shape + rest, layout.chunk + rest)

    whole: dict[str, tuple[tuple[str, ...], np.ndarray]]
    node_type = np.int64 if layout.is_scattered or layout.is_sparse else float
    whole = {axis: ((axis,), np.asarray(nodes, node_type)) for axis, nodes in layout.coordinates.items()}
    if layout.is_sparse:
        for name, array in invariants.items():
            _declare(group, name, array.dtype, axes, layout.shape, layout.chunk)
        # Xarray then shows the card's axes as the coordinates of the values.
        group["value"].attrs["coordinates"] = " ".join(layout.attributes[SPARSE])
    else:
        whole |= {name: (axes, array) for name, array in invariants.items()}
    whole["order"] = (("order",), np.array(layout.orders, dtype=np.int64))
    files = {}
    for name, (dimensions, array) in whole.items():
        _declare(group, name, array.dtype, dimensions, array.shape, array.shape)
        files[chunk_key(name, (0,) * array.ndim)] = chunks.encode(array)

    names = group.create_array(
        "integral",
        shape=(sizes["integral"],),
        chunks=(sizes["integral"],),
        dtype=str,
        dimension_names=("integral",),
        compressors=[Crc32cCodec()],
        chunk_key_encoding={"name": "default", "separator": "."},
    )
    names[:] = np.array(layout.integrals, dtype=object)
    # Writing consolidated metadata warns once, here. Without it, every plain open_zarr would warn.
    with warnings.catch_warnings(action="ignore"):
        zarr.consolidate_metadata(memory)
    return files | {key: buffer.to_bytes() for key, buffer in sorted(memory.items())}


def _declare(
    group: zarr.Group,
    name: str,
    dtype: Any,
    dimensions: tuple[str, ...],
    shape: tuple[int, ...],
    chunk: tuple[int, ...],
) -> None:
    dtype = np.dtype(dtype)
    fills = {
        "c": complex(np.nan, np.nan),
        "f": np.nan,
        "i": 0,
        "b": False,
        "O": NOT_COMPUTED * (name == REASON),
    }
    group.create_array(
        name,
        shape=shape,
        chunks=tuple(map(int, chunk)),
        dtype=str if dtype.hasobject else dtype,
        fill_value=fills[dtype.kind],
        dimension_names=dimensions,
        compressors=[BloscCodec(**chunks.blosc_settings(dtype)), Crc32cCodec()],
        chunk_key_encoding={"name": "default", "separator": "."},
    )
