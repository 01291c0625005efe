"""The bytes of a chunk: zarr's codecs bytes (vlen-utf8 for text), blosc and crc32c.

Chunks do not go through zarr itself, which neither syncs a file nor tells an absent chunk from NaN.
"""

import multiprocessing
from typing import Any

import google_crc32c
import numpy as np
from numcodecs import VLenUTF8, blosc

_CODEC, _LEVEL = "lz4", 9
"""Little but the zeros of a block compresses, and a shuffle of the bytes would break up their runs. zstd
would save a tenth more, in four times as long. A chunk names its own codec, so one grid may have both."""

# Blosc's threads would write its blocks in any order, and so give other bits each time.
blosc.use_threads = False


def _make_blosc_lock() -> None:
    """Make numcodecs' lock now. At first use it would fix the start method or start a resource tracker."""
    method = multiprocessing.get_start_method(allow_none=True)
    multiprocessing.set_start_method("fork", force=True)
    blosc.compress(b"0", _CODEC.encode(), _LEVEL)
    multiprocessing.set_start_method(method, force=True)


_make_blosc_lock()


def blosc_settings(dtype: np.dtype[Any]) -> dict[str, Any]:
    """The settings of ``encode``, in the words of zarr's metadata."""
    size = 1 if dtype.hasobject else dtype.itemsize
    return {"cname": _CODEC, "clevel": _LEVEL, "shuffle": "noshuffle", "typesize": size}


def encode(array: np.ndarray) -> bytes:
    """The bytes of a chunk. Text comes as an array of objects."""
    if array.dtype.hasobject:
        array = np.frombuffer(VLenUTF8().encode(array.copy()), np.uint8)
    flat = np.ascontiguousarray(array, dtype=array.dtype.newbyteorder("<")).reshape(-1)
    packed = blosc.compress(flat, _CODEC.encode(), _LEVEL, blosc.NOSHUFFLE)
    return bytes(packed + google_crc32c.value(packed).to_bytes(4, "little"))


def checksum(data: bytes | None) -> int | None:
    """The checksum of a chunk, or None if the chunk is absent or does not match it."""
    if data is None or len(data) <= 4:
        return None
    stored = int.from_bytes(data[-4:], "little")
    return stored if google_crc32c.value(data[:-4]) == stored else None


def decode(data: bytes, dtype: str, shape: tuple[int, ...]) -> np.ndarray:
    """The array of a chunk whose checksum holds."""
    if np.dtype(dtype).hasobject:
        return np.asarray(VLenUTF8().decode(blosc.decompress(memoryview(data)[:-4]))).reshape(shape)
    array = np.empty(shape, dtype=np.dtype(dtype).newbyteorder("<"))
    blosc.decompress(memoryview(data)[:-4], array)
    return array
