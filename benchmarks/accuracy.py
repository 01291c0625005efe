"""The digits that a result really has."""

from collections.abc import Mapping, Sequence
from typing import Any

import mpmath
from support import coefficients, reference_points


def true_digits(result: Mapping[str, Sequence[Any]], reference: Mapping[str, Sequence[Any]]) -> float:
    """The fewest of any integral, relative to its largest coefficient."""
    with mpmath.workdps(200):
        errors = [
            max(abs(a - b) for a, b in zip(result[name], values, strict=True)) / max(map(abs, values))
            for name, values in reference.items()
            if any(values)
        ]
        return float(-mpmath.log10(max(errors)))


def two_loop_reference(point: Mapping[str, str]) -> dict[str, list[Any]]:
    """The stored reference values, which have 35 digits."""
    (found,) = (known for known in reference_points("hj-2l-a") if point.items() <= known.items())
    return {name: coefficients(pairs) for name, pairs in found["integrals"].items()}
