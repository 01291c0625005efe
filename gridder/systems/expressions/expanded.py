"""Polynomials, read by flint. They make up nearly all of a large matrix."""

import re
from collections.abc import Callable
from math import comb
from typing import Any

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from gridder.algebra.functions import Algebraic, Field, polynomial_sum
from gridder.systems.expressions import growth

_SYMBOL = re.compile(r"[A-Za-z]\w*")
_IMPLICIT_TIMES = re.compile(r" (?<=\w )(?=\w)")
# Flint's reader is quadratic in the number of terms, so it gets a long sum in pieces.
_PIECE = re.compile(r".{1,4000}(?:[^-+]|(?<=\()-)*+")
_HIGHEST_SUBSTITUTED = 50
_CLOSING = re.compile(r"\)(?!/)")
_FACTOR_OR_SIGN = re.compile(r"([A-Za-z]\w*+|\d++|\))(?:\^(\d++))?+|([-+(])")
_MOST_NESTED_TERMS = 200_000


class ExpandedReader:
    """A fast reader of long polynomials. ``meaning`` gives the value of a symbol."""

    def __init__(self, field: Field, meaning: Callable[[str], Any]) -> None:
        self.field = field
        self.meaning = meaning
        self.plain = frozenset(field.names[: field.eps_index + 1])
        self._images: dict[str, fmpq_mpoly | None] = {}

    def read(self, text: str) -> fmpq_mpoly | None:
        """The polynomial of an ``Expanded`` text, or None if its symbols are not simple."""
        text = _IMPLICIT_TIMES.sub("*", " ".join(text.split())).replace(" ", "")
        names = set(_SYMBOL.findall(text))
        if not names or (is_nested(text) and not _stays_small(text, len(names))):
            return None
        if names <= self.plain:
            return _polynomial(text, self.field.ring)
        if not is_nested(text) and all(map(self._is_root, names - self.plain)):
            # The coefficients of an amplitude hold roots, but never their squares.
            polynomial = _polynomial(text, self.field.ring)
            return polynomial if max(polynomial.degrees()[self.field.eps_index + 1 :]) < 2 else None
        ordered = sorted(names)
        images: list[Any] = [self._image(name) for name in ordered]
        if any(image is None for image in images):
            return None
        polynomial = _polynomial(text, fmpq_mpoly_ctx.get(tuple(ordered), "lex"))
        if polynomial.total_degree() > _HIGHEST_SUBSTITUTED:
            return None
        return polynomial.compose(*images, ctx=self.field.ring)

    def _is_root(self, name: str) -> bool:
        """Whether a symbol stands for the field's own square root, or i, of that name."""
        if name not in self.field.names:
            return False
        value = self.meaning(name)
        return isinstance(value, Algebraic) and value == self.field.symbol(name)

    def _image(self, name: str) -> fmpq_mpoly | None:
        """A symbol's value, if it cannot blow up: a variable, or a + b·eps as for a mass or the dimension."""
        if name not in self._images:
            field, value = self.field, self.meaning(name)
            value = field.constant(value) if isinstance(value, fmpq) else value
            self._images[name] = None
            if isinstance(value, Algebraic) and not value.denominator:
                image = value.numerator
                is_small = all(coefficient.height_bits() < 256 for coefficient in image.coeffs())
                is_in_eps = all(degree <= (k == field.eps_index) for k, degree in enumerate(image.degrees()))
                if (is_in_eps and is_small) or image in field.generators[: field.eps_index]:
                    self._images[name] = image
        return self._images[name]


def is_nested(text: str) -> bool:
    """Whether a text is no plain sum of monomials, whose only brackets are numerators."""
    return bool(_CLOSING.search(text))


def _stays_small(text: str, symbols: int) -> bool:
    """Whether flint may multiply out the brackets unchecked. A power of a number counts as a degree too."""
    outer, highest, degree = [], 0, 0
    for factor, power, sign in _FACTOR_OR_SIGN.findall(text):
        if sign == "(":
            outer.append((highest, degree))
            highest = degree = 0
        elif sign:
            highest, degree = max(highest, degree), 0
        elif factor == ")":
            inner = max(highest, degree, 1) * max(int(power or 1), 1)
            highest, degree = outer.pop()
            degree += inner
        else:
            degree += int(power or not factor.isdigit())
    degree = max(highest, degree)
    return degree <= _HIGHEST_SUBSTITUTED and comb(degree + symbols, symbols) <= _MOST_NESTED_TERMS


def _polynomial(text: str, ring: fmpq_mpoly_ctx) -> fmpq_mpoly:
    pieces = [text] if is_nested(text) else _PIECE.findall(text)
    polynomial = polynomial_sum([fmpq_mpoly(piece, ring) for piece in pieces])
    growth.check_degree(polynomial)
    return polynomial
