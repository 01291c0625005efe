"""A lookup takes its packed patches from a dataset or from an exported file, and is the same for both."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, Protocol

from gridder.grids.lookup.geometry import Geometry
from gridder.grids.lookup.patches import Miss, Packer, SparsePacker
from gridder.grids.store.axes import Axis
from gridder.grids.store.coordinates import CoordinateMap
from gridder.grids.store.formula import Formula
from gridder.grids.store.layout import LETTERS
from gridder.grids.store.reader import StoredGrid
from gridder.storage.location import Location


class Patches(Protocol):
    """The patches of some of a source's integrals and orders."""

    def packed(self, patches: Iterable[int], spare: float = 0) -> Iterator[tuple[int, bytes]]: ...

    def misses(self, patches: Iterable[int]) -> Iterator[Miss]: ...


class Source(Protocol):
    location: Location
    geometry: Geometry
    map: CoordinateMap
    integrals: tuple[str, ...]
    orders: tuple[int, ...]
    tolerance: float
    origin: Mapping[str, Any]
    """The system's name and hash, and the card."""

    @property
    def stored(self) -> StoredGrid:
        """The dataset. An exported file has none, and says so."""

    def patches(self, integrals: Sequence[int], orders: Sequence[int]) -> Patches:
        """The patches of the integrals and orders at these positions."""


class DatasetSource:
    def __init__(self, stored: StoredGrid) -> None:
        self.stored, self.location = stored, stored.location
        letters = Formula.from_json(stored.attributes[LETTERS]) if stored.is_sparse else None
        self.geometry = Geometry([*map(Axis.from_json, stored.attributes["axes"])], letters=letters)
        self.map = CoordinateMap.from_json(stored.attributes["map"])
        self.integrals, self.orders = stored.integrals, stored.orders
        self.tolerance = float(stored.attributes["tolerance"])
        self.origin: Mapping[str, Any] = {
            "system": stored.system_name,
            "system_hash": stored.system_hash,
            "card": stored.card_text,
        }

    def patches(self, integrals: Sequence[int], orders: Sequence[int]) -> Packer:
        return (SparsePacker if self.stored.is_sparse else Packer)(
            self.stored, self.geometry, integrals, orders
        )
