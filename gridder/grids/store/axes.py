"""The axes of a grid: unions of Chebyshev panels, or plain lists of values.

On a panel an integral is weight(x) · Σ c_k T_k(unit(x)). The unit variable is linear in x, in
log|x - anchor| or in √|x - anchor|. The weight is 1, unless the integral vanishes at an edge.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from functools import cached_property, lru_cache
from itertools import accumulate, pairwise
from typing import Any, Literal

import numpy as np
from numpy.polynomial.chebyshev import chebpts1, chebvander
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Scale = Literal["linear", "log", "sqrt"]

MAX_AXES = 5
PRODUCT_AXES = 3
"""A grid with at most so many axes has all nodes of their product. One with more is sparse."""


@dataclass(frozen=True)
class Panel:
    """The closed interval [low, high], with ``count`` Chebyshev nodes in its interior."""

    low: float
    high: float
    count: int
    scale: Scale = "linear"
    anchor: float = 0.0
    low_powers: tuple[int, ...] = ()
    """The power of √(x - low) with which each integral vanishes. It is empty if none does."""
    high_powers: tuple[int, ...] = ()
    """The same for √(high - x)."""

    def variable(self, x: ArrayLike) -> Floats:
        x = np.asarray(x, dtype=float)
        if self.scale == "linear":
            return x
        return (np.log if self.scale == "log" else np.sqrt)(np.abs(x - self.anchor))

    def unit(self, x: ArrayLike) -> Floats:
        """The argument of the Chebyshev polynomials: -1 at ``low`` and 1 at ``high``."""
        first, last = self.variable([self.low, self.high])
        return 2 * (self.variable(x) - first) / (last - first) - 1

    def position(self, unit: ArrayLike) -> Floats:
        """The inverse of ``unit``."""
        first, last = self.variable([self.low, self.high])
        x = first + (last - first) * (np.asarray(unit, dtype=float) + 1) / 2
        if self.scale != "linear":
            side = 1 if self.anchor <= self.low else -1
            x = self.anchor + side * (np.exp(x) if self.scale == "log" else x * x)
        return np.clip(x, self.low, self.high)

    @cached_property
    def nodes(self) -> Floats:
        """The ascending nodes. The integrals are computed at exactly these doubles."""
        return self.nodes_at(chebpts1(self.count))

    def nodes_at(self, units: ArrayLike) -> Floats:
        """The doubles that serve as nodes near some interior values of the unit variable."""
        ideal = self.position(units)
        # A coarse lattice hides the last bits of exp and cos, which differ between machines.
        room = np.minimum(ideal - self.low, self.high - ideal)
        step = np.ldexp(1.0, np.frexp(room)[1] - 16)
        return np.round(ideal / step) * step

    @cached_property
    def node_units(self) -> Floats:
        return self.unit(self.nodes)

    def fit_matrix(self) -> Floats:
        """The matrix that takes values at the nodes to Chebyshev coefficients.

        The nodes are rounded, so a cosine transform in its place would lose digits.
        """
        return _fit_matrix(self.node_units.tobytes())

    def weights(self, x: ArrayLike) -> Floats:
        """The factor that is taken out before interpolation, as [..., integral] or [..., 1]."""
        x = np.asarray(x, dtype=float)[..., None]
        weights = np.ones_like(x)
        for powers, distance in ((self.low_powers, x - self.low), (self.high_powers, self.high - x)):
            if powers:
                weights = weights * np.sqrt(distance / (self.high - self.low)) ** np.array(powers)
        return weights


@lru_cache(maxsize=256)
def _fit_matrix(units: bytes) -> Floats:
    places = np.frombuffer(units)
    matrix = np.asarray(np.linalg.inv(chebvander(places, len(places) - 1)), dtype=float)
    matrix.flags.writeable = False
    return matrix


@dataclass(frozen=True)
class Axis:
    """An axis has ascending panels, with gaps where they do not touch, or else ascending plain ``values``."""

    name: str
    panels: tuple[Panel, ...] = ()
    values: tuple[float, ...] = ()

    @cached_property
    def nodes(self) -> Floats:
        return np.concatenate([panel.nodes for panel in self.panels] or [np.array(self.values)])

    @property
    def size(self) -> int:
        return sum(panel.count for panel in self.panels) or len(self.values)

    @property
    def low(self) -> float:
        return self.panels[0].low if self.panels else self.values[0]

    @property
    def high(self) -> float:
        return self.panels[-1].high if self.panels else self.values[-1]

    @property
    def gaps(self) -> tuple[tuple[float, float], ...]:
        """The open intervals between ``low`` and ``high`` that no panel covers."""
        return tuple((a.high, b.low) for a, b in pairwise(self.panels) if a.high < b.low)

    @property
    def slices(self) -> tuple[slice, ...]:
        """The nodes of each panel, or of each plain value."""
        counts = [panel.count for panel in self.panels] or [1] * len(self.values)
        return tuple(slice(*ends) for ends in pairwise(accumulate(counts, initial=0)))

    def covers(self, x: float) -> bool:
        return any(panel.low <= x <= panel.high for panel in self.panels) or x in self.values

    def describe(self, index: int) -> str:
        """The panel or the plain value at an index, in words."""
        if self.panels:
            return f"{self.panels[index].low:.12g} <= {self.name} <= {self.panels[index].high:.12g}"
        return f"{self.name} = {self.values[index]:.12g}"

    def to_json(self) -> dict[str, Any]:
        if self.panels:
            return {"name": self.name, "panels": [asdict(panel) for panel in self.panels]}
        return {"name": self.name, "values": list(self.values)}

    @staticmethod
    def from_json(data: Mapping[str, Any]) -> Axis:
        panels = tuple(
            Panel(**{**panel, **{key: tuple(panel[key]) for key in ("low_powers", "high_powers")}})
            for panel in data.get("panels", ())
        )
        return Axis(data["name"], panels, tuple(data.get("values", ())))
