"""The map between a grid's coordinates and the system's variables, in doubles."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from gridder.grids.store.axes import Floats

Terms = tuple[tuple[float, tuple[int, ...]], ...]
"""A polynomial: the coefficient of each term, and the power of each argument in it."""


def polynomial_at(terms: Terms, arguments: Sequence[ArrayLike]) -> Floats:
    arrays = [np.asarray(argument, dtype=float) for argument in arguments]
    total = np.zeros(np.broadcast(*arrays).shape)
    for coefficient, powers in terms:
        term: Any = coefficient
        for array, power in zip(arrays, powers, strict=True):
            if power:
                term = term * array**power
        total += term
    return total


@dataclass(frozen=True)
class Ratio:
    """A rational function."""

    numerator: Terms
    denominator: Terms

    def __call__(self, arguments: Sequence[ArrayLike]) -> Floats:
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            return polynomial_at(self.numerator, arguments) / polynomial_at(self.denominator, arguments)

    @staticmethod
    def from_json(data: Mapping[str, Any]) -> Ratio:
        parts = (data["numerator"], data["denominator"])
        return Ratio(*(tuple((number, tuple(powers)) for number, powers in terms) for terms in parts))


@dataclass(frozen=True)
class CoordinateMap:
    """A map has its coordinates in the order of the card, which is that of a lookup's arguments."""

    coordinates: tuple[str, ...]
    variables: tuple[str, ...]
    forward: tuple[Ratio, ...]
    """The variables as functions of the coordinates. A fixed one is a constant."""
    inverse: tuple[Ratio, ...] | None
    """The coordinates as functions of the variables, if rational. They hold only on the image of the map."""

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    @staticmethod
    def from_json(data: Mapping[str, Any]) -> CoordinateMap:
        return CoordinateMap(
            tuple(data["coordinates"]),
            tuple(data["variables"]),
            tuple(map(Ratio.from_json, data["forward"])),
            tuple(map(Ratio.from_json, data["inverse"])) if data["inverse"] else None,
        )
