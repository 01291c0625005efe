"""How the commands print values: as a table, or as the one JSON object of ``--json``."""

import json
import math
from collections.abc import Mapping, Sequence
from typing import Any

Pair = tuple[str, str]
"""The real and imaginary part of a number, as decimal strings."""


def double_pair(value: complex) -> Pair:
    """A complex double as the shortest strings that give it back."""
    re, im = (repr(float(part)) if part else "0" for part in (value.real, value.imag))
    return re, im


def double_error(error: float) -> str:
    """An error with one digit, rounded up."""
    if not error or not math.isfinite(error):
        return repr(float(error)) if error else "0"
    text = f"{error:.0e}"
    if float(text) < error:
        text = f"{float(text) + 10.0 ** int(text[2:]):.0e}"
    return text


def values_object(
    orders: Sequence[int], integrals: Mapping[str, Sequence[Pair]], errors: Mapping[str, str]
) -> dict[str, Any]:
    return {"orders": [int(order) for order in orders], "integrals": dict(integrals), "error": dict(errors)}


def print_json(content: Mapping[str, Any]) -> None:
    print(json.dumps(content))


def values_table(
    orders: Sequence[int], integrals: Mapping[str, Sequence[Pair]], errors: Mapping[str, str]
) -> str:
    """One row for each coefficient, with the integral's error on its first row."""
    rows = [["integral", "order", " real", " imaginary", "error"]]
    for name, pairs in integrals.items():
        for row, (order, pair) in enumerate(zip(orders, pairs, strict=True)):
            parts = [part if part.startswith("-") else f" {part}" for part in pair]
            rows.append(["" if row else name, f"eps^{order}", *parts, "" if row else errors[name]])
    return table(rows)


def table(rows: Sequence[Sequence[str]]) -> str:
    """Left-aligned columns."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
