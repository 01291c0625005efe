"""A quick way through the long sums that FORM prints, which make up nearly all of an amplitude.

The terms of a sum are collected by their factors that are no polynomials, such as propagators and divisors.
Flint reads the polynomial that multiplies each, and the general reader meets only a name for it.
"""

import re
from collections import defaultdict
from collections.abc import Callable
from itertools import count

from flint import fmpq_mpoly, fmpq_mpoly_ctx

from gridder.algebra.functions import Algebraic, polynomial_sum
from gridder.families.propagators.products import substituted
from gridder.reading.notation import line_breaks

_FEWEST_TERMS = 12
_TERMS_AT_ONCE = 100
"""Flint's reader is quadratic in the number of terms, so it gets a long sum in pieces."""
_HIGHEST_DEGREE = 60
"""A sum of a higher degree is left to the general reader, which watches how it grows."""

_SYMBOL = r"[A-Za-z]\w*+(?:\.[A-Za-z]\w*+)?+"
_BRACKET = r"\([^()]*+\)"
_ATOM = rf"(?:{_SYMBOL}(?:{_BRACKET})?+|\d{{1,4000}}+|{_BRACKET})"
_SPACED_FACTOR = rf"{_ATOM}(?:\s*+\^\s*+(?:-\s*+)?+\d++)?+"
_SPACED_TERM = rf"{_SPACED_FACTOR}(?:\s*+[*/]\s*+{_SPACED_FACTOR})*+(?=\s*+(?:[-+)]|\Z))"
_RUN = re.compile(
    rf"(?:(?:\A|(?<=\())\s*+[-+]?+|(?<=[\w)])(?<![\d.][eE])\s*+[-+])\s*+{_SPACED_TERM}"
    rf"(?:\s*+[-+]\s*+{_SPACED_TERM}){{{_FEWEST_TERMS - 1},}}+",
    re.ASCII,
)
"""Whole terms of one sum, with every multiplication written out and no bracket inside another."""
_FACTOR = re.compile(rf"[-+*/]{_ATOM}(?:\^-?\d++)?+", re.ASCII)
_MONOMIAL = rf"(?:{_SYMBOL}(?:\^\d\d?+)?+|\d++)(?:\*{_SYMBOL}(?:\^\d\d?+)?+|\*\d++|/[1-9]\d*+)*+"
_POLYNOMIAL = rf"-?+{_MONOMIAL}(?:[-+]{_MONOMIAL})*+"
_INNER = re.compile(
    rf"\*(?P<plain>{_MONOMIAL})|(?P<divisor>/[1-9]\d*+)|\*rat\((?P<above>{_POLYNOMIAL}),(?P<below>{_POLYNOMIAL})\)"
    rf"|\*(?:num)?\((?P<bracket>{_POLYNOMIAL})\)"
)
_SYMBOLS = re.compile(_SYMBOL)
_JUXTAPOSED = re.compile(r"[\w)]\s++[\w(]")
"""A space that multiplies, and so must stay."""


class Collector:
    """The collector of long sums. ``meaning`` gives a symbol's value if that is a short function, or None."""

    def __init__(self, meaning: Callable[[str], Algebraic | None], one: Algebraic) -> None:
        self._meaning, self._images, self._letters = meaning, [one], dict[str, str | None]()
        self._factors: dict[str, tuple[str, str]] = {}
        self._numbers = count()
        self.values: dict[str, Algebraic] = {}
        """The polynomials that have been taken out, by the names that stand for them."""

    def collected(self, text: str) -> str:
        """The same expression, with its long sums made short. Lines keep their numbers."""
        return _RUN.sub(self._run, text)

    def _run(self, run: re.Match[str]) -> str:
        if _JUXTAPOSED.search(run[0]):
            return run[0]
        text, known = "".join(run[0].split()), self._factors
        terms: list[tuple[list[str], list[str]]] = []
        for factor in _FACTOR.findall(text if text[0] in "+-" else "+" + text):
            if factor[0] in "+-":
                inner, outer = [factor[0] + "1"], list[str]()
                terms.append((inner, outer))
                factor = "*" + factor[1:]
            own, other = known.get(factor) or self._split(factor)
            if own.startswith("*(") and any(each.startswith("*(") for each in inner):
                own, other = "", factor  # A product of brackets may be of any size.
            inner.append(own)
            outer.append(other)
        groups = defaultdict(list)
        for inner, outer in terms:
            groups["".join(outer)].append("".join(inner))
        ring = fmpq_mpoly_ctx.get(("x", len(self._images)), "lex")
        polynomials = {rest: _polynomial(own, ring) for rest, own in groups.items()}
        if max(each.total_degree() for each in polynomials.values()) > _HIGHEST_DEGREE:
            return run[0]
        pieces = []
        for rest, polynomial in polynomials.items():
            self.values[name := f"${next(self._numbers)}"] = substituted(polynomial, self._images)
            pieces.append(f"+{name}{rest}")
        return "".join(pieces) + "\v" * line_breaks(run[0], 0, len(run[0]))

    def _split(self, factor: str) -> tuple[str, str]:
        """A factor as the text for flint, and the text that stays."""
        parts = "", factor
        if found := _INNER.fullmatch(factor):
            polynomial = found["plain"] or found["divisor"] or f"({found['above'] or found['bracket']})"
            if all(map(self._letter, _SYMBOLS.findall(polynomial))):
                spelt = _SYMBOLS.sub(lambda symbol: self._letter(symbol[0]) or "", polynomial)
                parts = (
                    spelt if found["divisor"] else f"*{spelt}",
                    f"/({found['below']})" if found["below"] else "",
                )
        self._factors[factor] = parts
        return parts

    def _letter(self, symbol: str) -> str | None:
        """The name that flint knows a symbol by."""
        if symbol not in self._letters:
            value = self._meaning(symbol)
            self._letters[symbol] = None if value is None else f"x{len(self._images)}"
            self._images += [] if value is None else [value]
        return self._letters[symbol]


def _polynomial(terms: list[str], ring: fmpq_mpoly_ctx) -> fmpq_mpoly:
    pieces = (
        "".join(terms[first : first + _TERMS_AT_ONCE]) for first in range(0, len(terms), _TERMS_AT_ONCE)
    )
    return polynomial_sum([fmpq_mpoly("0" + piece, ring) for piece in pieces])
