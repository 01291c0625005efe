"""A location as a store that zarr can read."""

from collections.abc import AsyncIterator
from pathlib import Path
from typing import Any

from zarr.abc.store import Store
from zarr.core.buffer import default_buffer_prototype
from zarr.storage import FsspecStore, LocalStore, MemoryStore

from gridder.storage.location import Location


def zarr_store(location: Location) -> Store:
    """The store for ``xarray.open_zarr``. Given text, zarr would cut the name short at #, ?, ; or ::."""
    if location.is_local:
        return LocalStore(Path(location.address), read_only=True)
    if location.is_serial or "::" in location.address:
        return _View(location)
    return FsspecStore.from_url(location.address, read_only=True)


class _View(MemoryStore):
    """A store that reads through the location.

    zarr's own would share an FTP connection among its threads, and fails on some chains of URLs.
    """

    def __init__(self, location: Location) -> None:
        super().__init__(read_only=True)
        self._location = location

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _View) and other._location.address == self._location.address

    def __repr__(self) -> str:
        return str(self._location)

    __str__ = __repr__

    async def get(self, key: str, prototype: Any = None, byte_range: Any = None) -> Any:
        data, prototype = self._location.read(key), prototype or default_buffer_prototype()
        held = {} if data is None else {key: prototype.buffer.from_bytes(data)}
        return await MemoryStore(held).get(key, prototype, byte_range)

    async def exists(self, key: str) -> bool:
        return self._location.read(key) is not None

    async def list_dir(self, prefix: str) -> AsyncIterator[str]:
        for name in self._location.names(prefix.strip("/")):
            yield name
