"""The parser of Mathematica-style expressions. It is linear in its input and does not recurse."""

import re
from collections.abc import Callable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

from gridder.errors import InputError
from gridder.reading import limits
from gridder.reading.notation import line_breaks, plain_notation
from gridder.reading.syntax import HALF, Call, Evaluated, Expanded, ExpressionError, Real, Tree, is_call
from gridder.reading.text import excerpt

NAME = r"[A-Za-z$][A-Za-z0-9_$]*+"
_FACTOR = r"(?:[A-Za-z][A-Za-z0-9_]*+(?:\^\d{1,3}+)?+|\d{1,4000}+)"
_MONOMIAL = rf"{_FACTOR}(?:(?:\s*+\*\s*+|\s++(?=[A-Za-z])){_FACTOR}|/[1-9]\d{{0,4000}}+)*+"
_TERM = rf"(?:{_MONOMIAL}|\(-?+{_MONOMIAL}\)/[1-9]\d{{0,4000}}+)"
_EXPANDED = rf"\s*+(?:-\s*+)?+{_TERM}(?:\s*+[-+]\s*+{_TERM})*+\s*+"
_POWER, _JOINED = r"(?:\^\d\d?+)?+", r"(?:\s*+[-+*]\s*+(?=[\w(])|(?=\)))"
_NESTED = "(?!)"
for _ in range(5):  # Polynomials with brackets inside, up to this depth.
    _NESTED = rf"-?+(?:(?:[A-Za-z]\w*+|\d{{1,99}}+|\({_NESTED}\)){_POWER}{_JOINED}){{1,200}}+"
_REAL = re.compile(
    r"(?P<whole>\d*+)\.?+(?P<part>\d*+)(?:(?P<mark>``?+)(?P<figure>-?+(?:\d++\.?+\d*+|\.\d++))?+)?+"
    r"(?:(?:\*\^|[eE])(?P<exponent>[-+]?+\d++))?+"
)
# Only these may be called with round brackets. After any other name a bracket is a factor.
_ROUND = "sqrt|log|ln|exp|Sqrt|Log|Exp|Gamma|Zeta|PolyLog"
_TOKENS = (
    r"(?P<integer>\d++(?![.`]|\*\^|[eE][-+]?\d))"
    rf"|(?P<function>(?:{_ROUND})\s*+\()|(?P<name>{NAME})"
    r"|(?P<real>(?:\d++\.?+\d*+|\.\d++)(?:``-?+[\d.]++|`[\d.]*+)?+(?:(?:\*\^|[eE])[-+]?+\d++)?+)"
    r"|(?P<sign>\*\*|->|:>|==|[^\s])"
)
_TOKEN = re.compile(rf"\s*+(?:{_TOKENS}|$)", re.ASCII)
_TOKEN_OR_EXPANDED = rf"\s*+(?:\((?P<expanded>{_EXPANDED}(?=\))|{_NESTED})\)|{_TOKENS}|$)"
"""The pattern of tokens with whole polynomials is slow to compile, and waits for the first equations."""
_PLAIN = r"(?:\d++\.?+\d*+|\.\d++)(?:[eE][-+]?+\d++)?+(?:/\d++)?+"
_PAIR = re.compile(rf"\((?<![\w^]\()\s*+([-+]?+{_PLAIN})\s++([-+]?+)({_PLAIN})\s*+\)", re.ASCII)

_NEGATE, _INVERT = "negate", "invert"
_PRECEDENCE = {"Rule": 1, "Equal": 2, "Plus": 3, "Times": 4, _INVERT: 5, _NEGATE: 6, "Dot": 7, "Power": 8}
_INFIX = {"+": "Plus", "-": "Plus", "*": "Times", "/": "Times", "^": "Power", "**": "Power"}
_INFIX |= {"->": "Rule", ":>": "Rule", "==": "Equal", ".": "Dot"}
_CLOSING = {"(": ")", "[": "]", "{": "}"}
_ARGUMENT_COUNTS = {"Sqrt": 1, "Power": 2, "Rational": 2, "Complex": 2, "Rule": 2, "Equal": 2}
_STRETCH = 1000


def parse(
    text: str,
    place: str = "the expression",
    *,
    expanded: bool = False,
    evaluate: Callable[[Tree], Any] | None = None,
    functions: Sequence[str] = (),
) -> Tree:
    """The tree of one expression. The ``functions`` are further ones that may be called with round brackets.

    Two options serve large input. With ``expanded``, sums of monomials are left as ``Expanded``.
    With ``evaluate``, the terms of a long sum become ``Evaluated`` in stretches, so no tree grows large.
    """
    text = plain_notation(text, place)
    refuse_pairs(text, place)
    if expanded and len(text) > 20 and re.fullmatch(_EXPANDED, text, re.ASCII):
        return Expanded(text)
    parser = _Parser(evaluate)
    try:
        if functions:
            return parser.run(
                text, re.compile(_TOKEN.pattern.replace(_ROUND, "|".join([_ROUND, *functions])), _TOKEN.flags)
            )
        return parser.run(text, re.compile(_TOKEN_OR_EXPANDED, re.ASCII) if expanded else _TOKEN)
    except ExpressionError as error:
        shown = excerpt(text[max(parser.position - 25, 0) : parser.position + 15])
        lines = line_breaks(text, 0, parser.position)
        further = f", {lines} line{'s' * (lines > 1)} further" if lines else ""
        raise InputError(f"{place}{further}: {error}" + (f" in {shown}" if text.strip() else "")) from None


def refuse_pairs(text: str, place: str) -> None:
    """Refuse (re im), the complex number of LINE and MPC, which would pass for a sum if im has a sign."""
    if pair := _PAIR.search(text):
        re, sign, im = pair[1][:40], pair[2], pair[3][:40]
        other = f", or the {'sum' if sign == '+' else 'difference'} ({re} {sign} {im})" if sign else ""
        raise InputError(
            f"{place}: {excerpt(pair[0])} may be the complex number {re}{sign or '+'}{im}*I, as LINE "
            f"writes it{other}; write {'one of these' if sign else 'that'}"
        )


class _Parser:
    """A parser by operator precedence. Its stack holds operators and brackets, with their operands so far."""

    def __init__(self, evaluate: Callable[[Tree], Any] | None) -> None:
        self.evaluate = evaluate
        self.stack: list[tuple[str, list[Tree], Tree | None]] = []
        self.position = 0
        self.depth = 0

    def run(self, text: str, tokens: re.Pattern[str]) -> Tree:
        value: Tree | None = None  # The operand just read; None while one is expected.
        previous = None
        for token in tokens.finditer(text):
            kind = token.lastgroup
            if kind is None:
                break
            self.position, word = token.end(), token[kind]
            if kind == "sign":
                value, previous = self._sign(word, value), word
                continue
            if value is not None:
                if kind in ("integer", "real") and previous in ("integer", "real"):
                    raise ExpressionError("two numbers follow each other without an operator")
                self._infix("Times", value)
            previous = kind
            if kind == "name":
                value = word
            elif kind == "integer":
                value = _integer(word)
            elif kind == "expanded":
                value = Expanded(word)
            elif kind == "real":
                value = _real(word)
            else:
                name = word[:-1].strip()
                value = self._open("(", "Log" if name == "ln" else name[0].upper() + name[1:])
        if value is None:
            raise ExpressionError("the expression ends early" if self.stack else "the expression is empty")
        value = self._reduce(value, 0)
        if self.stack:
            raise ExpressionError(f"a '{self.stack[-1][0]}' is never closed")
        return value

    def _sign(self, sign: str, value: Tree | None) -> Tree | None:
        if sign in _CLOSING:
            if sign == "[" and not _is_function(value):
                raise ExpressionError("a '[' must follow a name")
            if sign != "[" and value is not None:
                self._infix("Times", value)
            return self._open(sign, value if sign == "[" else "List" if sign == "{" else None)
        if sign in ")]}":
            return self._close(sign, value)
        if value is None:
            if sign == "-":
                self._push(_NEGATE, [])
            elif sign != "+":
                raise ExpressionError(f"{excerpt(sign)} stands where a number or a name is expected")
        elif sign in _INFIX:
            self._infix(_INFIX[sign], value)
            if sign in "-/":
                self._push(_NEGATE if sign == "-" else _INVERT, [])
        elif sign == ",":
            value = self._reduce(value, 0)
            if not self.stack or self.stack[-1][2] is None:
                raise ExpressionError("a ',' stands outside any list (the decimal mark is '.')")
            self.stack[-1][1].append(value)
        elif sign == "'" and _is_function(value):
            return Call(Call("Derivative", (1,)), (value,))
        else:
            raise ExpressionError(f"{excerpt(sign)} is not part of the syntax")
        return None

    def _push(self, operator: str, operands: list[Tree], head: Tree | None = None) -> None:
        # A bracket holds at most four pending operators, unless signs or powers are piled up.
        if len(self.stack) > 6 * limits.NESTING:
            raise ExpressionError(f"the expression is nested more than {limits.NESTING} deep")
        self.stack.append((operator, operands, head))

    def _open(self, bracket: str, head: Tree | None) -> Any:
        self.depth += 1
        if self.depth > limits.NESTING:
            raise ExpressionError(f"brackets are nested more than {limits.NESTING} deep")
        self._push(bracket, [], head)

    def _close(self, sign: str, value: Tree | None) -> Tree:
        if value is not None:
            value = self._reduce(value, 0)
        if not self.stack or _CLOSING.get(self.stack[-1][0]) != sign:
            raise ExpressionError(f"the '{sign}' does not match what is before it")
        _, arguments, head = self.stack.pop()
        self.depth -= 1
        if value is not None:
            return value if head is None else _call(head, (*arguments, value))
        if arguments or head != "List":
            raise ExpressionError(f"something is missing before the '{sign}'")
        return Call("List", ())

    def _infix(self, operator: str, value: Tree) -> None:
        value = self._reduce(value, _PRECEDENCE[operator])
        if operator in ("Plus", "Times") and self.stack and self.stack[-1][0] == operator:
            operands = self.stack[-1][1]
            operands.append(value)
            is_long = len(operands) >= _STRETCH and type(operands[-_STRETCH]) is not Evaluated
            if is_long and operator == "Plus" and self.evaluate:
                operands[-_STRETCH:] = [Evaluated(self.evaluate(Call("Plus", tuple(operands[-_STRETCH:]))))]
        else:
            self._push(operator, [value])

    def _reduce(self, value: Tree, precedence: int) -> Tree:
        """Apply the pending operators that bind more tightly."""
        stack = self.stack
        while stack and _PRECEDENCE.get(stack[-1][0], 0) > precedence:
            operator, operands, _ = stack.pop()
            if operator == _NEGATE:
                value = -value if type(value) is int else Call("Times", (-1, value))
            elif operator == _INVERT:
                value = _inverse(value)
            else:
                value = Call(operator, (*operands, value))
        return value


def _is_function(tree: Tree | None) -> bool:
    """Whether a '[' may follow. The longest chain of calls in use is Derivative[1][j[0]][x]."""
    if type(tree) is Call and type(tree.head) is Call:
        return is_call(tree.head, "Derivative") and not any(map(_is_chain, tree.arguments))
    return type(tree) is str or (type(tree) is Call and tree.head not in _PRECEDENCE)


def _is_chain(tree: Tree) -> bool:
    return type(tree) is Call and type(tree.head) is Call


def _inverse(tree: Tree) -> Tree:
    """The reciprocal, factor by factor, so that a denominator is never expanded and factorised again."""

    def inverted(factor: Tree) -> Tree:
        if type(factor) is Call and factor.head == "Power":
            base, exponent = factor.arguments
            if type(exponent) is int and exponent > 0:
                return Call("Power", (base, -exponent))
        return Call("Power", (factor, -1))

    if type(tree) is Call and tree.head == "Times":
        return Call("Times", tuple(map(inverted, tree.arguments)))
    return inverted(tree)


def _call(head: Tree, arguments: tuple[Tree, ...]) -> Tree:
    if type(head) is str and _ARGUMENT_COUNTS.get(head, len(arguments)) != len(arguments):
        raise ExpressionError(f"{head} takes {_ARGUMENT_COUNTS[head]} argument(s), not {len(arguments)}")
    if head == "Sqrt":
        return Call("Power", (arguments[0], HALF))
    if head == "Rational":
        return Call("Times", (arguments[0], _inverse(arguments[1])))
    if head == "Complex":
        return Call("Plus", (arguments[0], Call("Times", (arguments[1], "I"))))
    return Call(head, arguments)


def _integer(digits: str) -> int:
    if len(digits) > limits.DIGITS:
        raise ExpressionError(f"a number has more than {limits.DIGITS} digits")
    # Python's own conversion refuses long numbers.
    return int(digits) if len(digits) < 600 else int(Decimal(digits))


def _real(text: str) -> Real:
    parts = _REAL.fullmatch(text)
    if not parts:
        raise ExpressionError("a precision mark is malformed")
    exponent, figure = parts["exponent"] or "0", parts["figure"]
    if len(exponent) > 20 or abs(int(exponent)) > limits.DIGITS or abs(float(figure or 0)) > 10**9:
        raise ExpressionError(f"an exponent or precision mark is beyond the limit of {limits.DIGITS}")
    digits = parts["whole"] + parts["part"]
    last_place = int(exponent) - len(parts["part"])
    value = _integer(digits) * Fraction(10) ** last_place
    # A mark without a figure is that of a machine number.
    precision = float(figure or 15) if parts["mark"] == "`" else None
    accuracy = float(figure) if parts["mark"] == "``" else None
    return Real(text, value, digits.lstrip("0"), last_place, precision, accuracy)
