"""The map between a grid's coordinates and the system's variables, as formulas."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from gridder.grids.store.axes import Floats
from gridder.grids.store.formula import Formula
from gridder.grids.store.formula_symbols import Symbolic, symbolic, symbols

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


def formula_of_ratios(inputs: Sequence[str], outputs: Sequence[str], ratios: Iterable[Ratio]) -> Formula:
    arguments = symbols(*inputs)

    def polynomial(terms: Terms) -> Symbolic:
        products = (math.prod(map(pow, arguments, powers), start=symbolic(c)) for c, powers in terms)
        return sum(products, symbolic(0))

    values = (polynomial(ratio.numerator) / polynomial(ratio.denominator) for ratio in ratios)
    return Formula.of(inputs, dict(zip(outputs, values, strict=True)))


@dataclass(frozen=True)
class CellMap:
    """A cell map relates the card's coordinates x to the panels' u, in which thresholds are straight."""

    to_panels: Formula
    """Its outputs are the stored axes, whose order may differ from the card's."""
    from_panels: Formula
    ranges: tuple[tuple[float, float], ...]
    """The ends of each of the card's axes."""
    gaps: tuple[tuple[int, float, str], ...] = ()
    """For each gap its axis, a value of u in it, and its curve in the card's terms, such as "s = 4 mt2"."""

    def exists(self, u: ArrayLike) -> bool:
        """Whether there is a cell at u. The patches of one that is not there hold NaN."""
        return bool(np.isfinite(self.from_panels([*np.asarray(u)])).all())

    def to_json(self) -> dict[str, Any]:
        formulas = {"to_panels": self.to_panels.to_json(), "from_panels": self.from_panels.to_json()}
        return {**formulas, "ranges": [*map(list, self.ranges)], "gaps": [*map(list, self.gaps)]}

    @staticmethod
    def from_json(data: Mapping[str, Any]) -> CellMap:
        formulas = Formula.from_json(data["to_panels"]), Formula.from_json(data["from_panels"])
        return CellMap(*formulas, tuple(map(tuple, data["ranges"])), tuple(map(tuple, data["gaps"])))


@dataclass(frozen=True)
class CoordinateMap:
    """A map has its coordinates in the order of the card, which is that of a lookup's arguments."""

    forward: Formula
    """The real variables as functions of the card's coordinates. A fixed one is a constant."""
    inverse: Formula | None = None
    """The coordinates as functions of the variables, if rational. They hold only on the image of the map."""
    cells: CellMap | None = None
    """The coordinates of the panels, unless they are the card's."""
    stored_ratios: Mapping[str, Any] | None = field(default=None, compare=False)
    """The JSON of a map that was stored as ratios. It is written back unchanged, since plans are hashed."""

    @property
    def coordinates(self) -> tuple[str, ...]:
        return self.forward.inputs

    @property
    def variables(self) -> tuple[str, ...]:
        return self.forward.outputs

    def to_json(self) -> dict[str, Any]:
        if self.stored_ratios:
            return dict(self.stored_ratios)
        parts = {"forward": self.forward, "inverse": self.inverse, "cells": self.cells}
        return {name: part.to_json() for name, part in parts.items() if part}

    @staticmethod
    def from_json(data: Mapping[str, Any]) -> CoordinateMap:
        if "coordinates" in data:
            x, v = data["coordinates"], data["variables"]
            return CoordinateMap(
                formula_of_ratios(x, v, map(Ratio.from_json, data["forward"])),
                formula_of_ratios(v, x, map(Ratio.from_json, data["inverse"])) if data["inverse"] else None,
                stored_ratios=data,
            )
        return CoordinateMap(
            Formula.from_json(data["forward"]),
            Formula.from_json(data["inverse"]) if "inverse" in data else None,
            CellMap.from_json(data["cells"]) if "cells" in data else None,
        )
