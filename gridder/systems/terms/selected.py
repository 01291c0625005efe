"""The outputs of a selection with terms, from those of its linear selection."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from gridder.systems.selection import FormedSelection
from gridder.systems.terms.values import Former, Place


@lru_cache(maxsize=16)
def former_of(selection: FormedSelection) -> Former:
    return Former(selection.terms, max(selection.orders))


def formed(selection: FormedSelection, linear: Sequence[Sequence[Any]], place: Place) -> list[Any]:
    """All outputs [integral][order], from those of the linear selection. A term may give an exception."""
    former, count = former_of(selection), len(former_of(selection).parts)
    parts = [
        [*own[former.first[part] - former.last[part] - 1 :]]
        for part, own in zip(former.parts, linear, strict=False)
    ]
    terms, plain = iter(former.form(parts, place, selection.orders)), iter(linear[count:])
    columns = [selection.linear.orders.index(order) for order in selection.orders]
    return [
        next(terms) if name in selection.terms else [*map(next(plain).__getitem__, columns)]
        for name in selection.names
    ]
