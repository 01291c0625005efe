"""The entries of the cache that come from propagators: reductions, plans, values and derived systems."""

import pickle
from collections.abc import Callable
from typing import Any, TypeVar, cast

from gridder.algebra.flint_pickle import allow_pickling
from gridder.cache import Cache
from gridder.storage.location import Location
from gridder.storage.sealed import digest

Content = TypeVar("Content")

_FLOWS = Cache("flows", variable="GRIDDER_FLOWS")
_SAMPLES = Cache("samples", variable="GRIDDER_FLOWS")

allow_pickling()


def key_of(*parts: object) -> str:
    """The key of some inputs, from their text. The cache itself adds the code and the libraries."""
    return digest(repr([str(part) for part in parts]).encode())


def load(key: str) -> Any:
    """The object that was kept under a key, or None."""
    data = _FLOWS.read(key)
    return None if data is None else pickle.loads(data)


def keep(key: str, content: Any) -> None:
    _FLOWS.write(key, pickle.dumps(content))


def once(key: str, make: Callable[[], Content]) -> Content:
    """The object under a key, which is made if need be. Other processes that want it wait meanwhile."""
    if (content := load(key)) is None:
        with _FLOWS.locked(key):
            if (content := load(key)) is None:
                keep(key, content := make())
    return cast(Content, content)


def folder_of(key: str) -> Location:
    """The place for the samples of a reduction that is under way."""
    return _KeptSamples(key)


class _KeptSamples(Location):
    """Entries of the cache, seen as a folder. It lists those that were read or written through it."""

    def __init__(self, reduction: str) -> None:
        self._given, self.address = "the cache", ""
        self._reduction, self._names = reduction, set[str]()

    def read(self, key: str) -> bytes | None:
        self._names.add(key)
        return _SAMPLES.read((self._reduction, key))

    def write(self, key: str, data: bytes, sync_name: bool = True) -> None:
        self._names.add(key)
        _SAMPLES.write((self._reduction, key), data)

    def names(self, folder: str = "") -> list[str]:
        return sorted(self._names)

    def remove(self, key: str) -> None:
        _SAMPLES.remove((self._reduction, key))
