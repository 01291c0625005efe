"""The calls that go up through the layers. The package sets them when it is imported.

A derived system keeps its family, from which the solver may ask for the masters at any point. They come from
a reduction and a flow, which are themselves built on the solver.
"""

from collections.abc import Callable
from typing import Any

fresh_masters: Callable[..., Any]
"""(system, point, counts, digits) -> the first orders of each master, as balls."""

has_fresh_masters: Callable[..., bool]
"""(system, point) -> whether they can be had there."""
