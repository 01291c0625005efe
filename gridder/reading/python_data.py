"""Python's mappings, arrays and numbers, and sympy's expressions, as the nodes that a file would give."""

import os
import sys
from collections.abc import Callable, Mapping
from decimal import Decimal
from numbers import Complex, Integral, Rational, Real
from typing import Any

from gridder.reading import limits
from gridder.reading.node import Node

_MATRICES = ("equations", "change_of_basis", "by_weight")
"""The sections in which a matrix with one row or column stays a matrix. Elsewhere it is a list."""

Special = Callable[[Any, Node], Node | None]
"""A function that makes the node of a value at its place, if the value is no plain data."""


def document_of(data: Mapping[Any, Any], name: str, special: Special = lambda *_: None) -> Node:
    """The document of a mapping. ``name`` stands in messages where a file's would."""

    def node_of(value: Any, key: str, depth: int) -> Node:
        node = Node(None, name, key=key)
        if depth > limits.NESTING // 4:
            raise node.error(f"the mapping is nested more than {limits.NESTING // 4} deep")
        if (own := special(value, node)) is not None:
            return own
        value = _as_lists(value, key)
        if isinstance(value, Mapping):
            node.value = {}
            for label, item in value.items():
                text = _text(label, node)
                if text in node.value:
                    raise node.error(f"the key '{text[:80]}' is given twice")
                node.value[text] = node_of(item, f"{key}.{text}" if key else text, depth + 1)
        elif isinstance(value, list | tuple | range):
            node.value = [node_of(item, key, depth + 1) for item in value]
        elif value is not None:
            node.value = _text(value, node)
        return node

    return node_of(data, "", 0)


def _as_lists(value: Any, key: str) -> Any:
    """Turn the arrays and matrices of numpy, sympy and mpmath into lists."""
    if not hasattr(value, "tolist"):
        return value
    is_vector = getattr(value, "is_Matrix", False) and 1 in value.shape
    if is_vector and key.partition(".")[0].lower() not in _MATRICES and not key.lower().endswith(_MATRICES):
        return list(value)
    # A single number keeps its own shortest decimal, which that of a float32 made double is not.
    return value if isinstance(value, Complex) else value.tolist()


def _text(value: Any, node: Node) -> str:
    # Loading sympy takes a third of a second, and if it is not loaded, no value is of its making.
    if (sympy := sys.modules.get("sympy")) and isinstance(value, sympy.Basic):
        from gridder.reading.sympy_text import sympy_text

        return sympy_text(value, node)
    if isinstance(value, str | bool | os.PathLike):
        return os.fsdecode(value) if isinstance(value, os.PathLike) else str(value)
    if isinstance(value, Integral):
        return str(Decimal(int(value)))  # Python's own conversion refuses long numbers.
    if isinstance(value, Rational):
        return f"{_text(value.numerator, node)}/{_text(value.denominator, node)}"
    if isinstance(value, Real | Decimal):
        return str(value)
    if isinstance(value, Complex):
        return f"{value.real!s} + {value.imag!s}*I".replace("+ -", "- ")
    raise node.error(
        f"expected text, a number, a sympy expression, a list or a mapping, found a {type(value).__name__}"
    )
