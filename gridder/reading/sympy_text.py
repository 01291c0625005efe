"""A sympy expression in the notation of the files, from where it is read like any other text."""

import re
from typing import Any

import mpmath
import sympy
from sympy.printing.mathematica import MCodePrinter
from sympy.printing.precedence import PRECEDENCE

from gridder.reading.node import Node
from gridder.reading.text import excerpt

_NAME = re.compile(r"[^\W\d]\w*(?:\[[-\w, ]+\])?")
_DOUBLE_BITS = 53


def sympy_text(expression: sympy.Basic, place: Node) -> str:
    for symbol in expression.atoms(sympy.Symbol):
        # Such a name would be read as a sum or a product.
        if not _NAME.fullmatch(symbol.name):
            raise place.error(f"the symbol {excerpt(symbol.name)} needs a plain name, such as s12 or m_t")
    try:
        return str(_Printer().doprint(expression))
    except (NotImplementedError, ValueError):
        raise place.error(f"{excerpt(str(expression))} has a function that gridder does not know") from None


class _Printer(MCodePrinter):
    """The printer of Mathematica's notation, with the numbers and order terms of our files."""

    def _as_ordered_terms(self, total: sympy.Add, order: str | None = None) -> list[sympy.Expr]:
        """Order the terms of a sum so that a threshold ends in its i0."""
        terms = super()._as_ordered_terms(total, order)
        return sorted(terms, key=lambda term: any(symbol.name == "i0" for symbol in term.atoms(sympy.Symbol)))

    def _print_Float(self, number: sympy.Float) -> str:
        """Print a double as its shortest decimal, and a longer number with all its digits, zeros included."""
        if number._prec == _DOUBLE_BITS and sympy.Float(float(number)) == number:
            return repr(float(number))
        return str(mpmath.libmp.to_str(number._mpf_, mpmath.libmp.prec_to_dps(number._prec), False))

    def _print_Indexed(self, indexed: sympy.Indexed) -> str:
        return f"{indexed.base}[{','.join(map(self._print, indexed.indices))}]"

    def _print_Order(self, order: Any) -> str:
        base, power = order.expr.as_base_exp()
        if len(order.variables) != 1 or order.point != (0,) or base not in (1, *order.variables):
            raise NotImplementedError
        return f"O[{order.variables[0]}]^{self.parenthesize(0 if base == 1 else power, PRECEDENCE['Pow'])}"
