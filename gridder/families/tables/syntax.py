"""The text of a table, for Mathematica, FORM and JSON."""

import json
import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence

from flint import fmpq_mpoly

from gridder.algebra.functions import Algebraic, Combination
from gridder.families.importers.remarks import TABLE_HEADING, renaming_remark

_WORD = re.compile(r"[A-Za-z]\w*+")
_SYMBOL = re.compile(r"[A-Za-z]\w*+(?:\[[^\]]*+\])?+")
_CALL = re.compile(r"([A-Za-z]\w*+)\[([-\d,]++)\]")

_MATHEMATICAS_OWN = re.compile(
    "C|D|E|K|N|O|Pi|Re|Im|Arg|Abs|Log|Exp|Sin|Cos|Tan|Max|Min|Sum|Det|Tr|Dot|Mod|Sign|Beta|Gamma|Zeta|Sqrt|"
    "Degree|Catalan|EulerGamma|GoldenRatio|Infinity|Top|Bottom|Left|Right|Up|Down|Scale|Full|All|None|Null|"
    "True|False|In|Out|Line|Box|Point|Circle|Triangle|Cross|Series|Table|Total|Real|Integer|Norm|Trace"
)
"""Mathematica's own names that could pass for those of variables or integrals."""


class Syntax:
    """The syntax of gridder's own files, which is that of the coefficients in JSON."""

    opening = re.compile(r'\s*\{\s*"masters"\s*:\s*\[(?:\s*"[^"]*"\s*,?)*\s*\]\s*,\s*"rules"')
    """The start of a file in this syntax."""

    def __init__(
        self, symbols: Sequence[str], names: Collection[str], roots: Mapping[str, fmpq_mpoly]
    ) -> None:
        """Take the ``symbols`` of coefficients, the ``names`` of integrals, and the nameless ``roots``."""
        self.remarks: list[str] = []
        """The sentences that say which names are changed."""
        self._spelt = self._changed(symbols, names)
        self._spelt |= {name: self._root(self._polynomial(square)) for name, square in roots.items()}
        self._factors: dict[int, str] = {}

    def coefficient(self, function: Algebraic) -> str:
        """The numerator, over the powers of irreducible factors."""
        for index in function.denominator.keys() - self._factors.keys():
            self._factors[index] = f"({self._polynomial(function.field.factors[index])})"
        above = self._polynomial(function.numerator)
        below = sorted((self._factors[index], power) for index, power in function.denominator.items())
        return f"({above}){self._divided(below)}" if below else above

    def pieces(
        self,
        heading: Sequence[str],
        masters: Sequence[str],
        rules: Mapping[str, Combination],
        text_of: Callable[[Algebraic], str],
    ) -> Iterator[str]:
        """The pieces of a table's text. ``heading`` has the family's name, and then sentences."""
        yield f'{{"masters": {json.dumps(masters)},\n"rules": {{'
        for number, (name, row) in enumerate(rules.items()):
            terms = ", ".join(f'"{masters[k]}": "{text_of(c)}"' for k, c in row.items())
            yield f"{',' * bool(number)}\n{json.dumps(name)}: {{{terms}}}"
        yield "\n}}\n"

    def _changed(self, symbols: Sequence[str], names: Collection[str]) -> dict[str, str]:
        """The spelling of each symbol that cannot stay as it is."""
        return {}

    def _polynomial(self, polynomial: fmpq_mpoly) -> str:
        text = str(polynomial)
        if self._spelt and any(symbol in text for symbol in self._spelt):
            return _SYMBOL.sub(lambda symbol: self._spelt.get(symbol[0], symbol[0]), text)
        return text

    def _root(self, square: str) -> str:
        return f"Sqrt[{square}]"

    def _divided(self, factors: Iterable[tuple[str, int]]) -> str:
        return f"/({'*'.join(factor + f'^{power}' * (power > 1) for factor, power in factors)})"

    def _sentences(self, heading: Sequence[str]) -> Iterator[str]:
        """The lines of the opening comment. Nothing in the user's text can end that, or be run."""
        for sentence in (f"{TABLE_HEADING} {heading[0]}.", *heading[1:], *self.remarks):
            plain = re.sub(r"[^ -~]|[`\\]", "?", " ".join(sentence.split()))
            yield plain.replace("(*", "( *").replace("*)", "* )")


class MathematicaSyntax(Syntax):
    """A list of rules. A name with an underscore, or one of Mathematica's own, gets a free one."""

    opening = re.compile(rf"\(\* {TABLE_HEADING}")

    def pieces(
        self,
        heading: Sequence[str],
        masters: Sequence[str],
        rules: Mapping[str, Combination],
        text_of: Callable[[Algebraic], str],
    ) -> Iterator[str]:
        sentences = self._sentences([*heading, f"The masters are {{{', '.join(masters)}}}."])
        yield "(* " + "\n   ".join(sentences) + " *)\n{"
        for number, (name, row) in enumerate(rules.items()):
            terms = "".join(f"\n + {masters[k]}*({text_of(c)})" for k, c in row.items())
            yield f"{',' * bool(number)}\n{self._name(name)} ->{terms or ' 0'}"
        yield "\n}\n"

    def _changed(self, symbols: Sequence[str], names: Collection[str]) -> dict[str, str]:
        words = dict.fromkeys(_WORD.findall(" ".join([*symbols, *names])))
        self._words: dict[str, str] = {}
        for word in (word for word in words if "_" in word or _MATHEMATICAS_OWN.fullmatch(word)):
            new = word.replace("_", "")
            while new in words or new in self._words.values() or _MATHEMATICAS_OWN.fullmatch(new):
                new += "x"
            self._words[word] = new
            self.remarks.append(renaming_remark(self._words[word], word))
        return {symbol: self._name(symbol) for symbol in symbols if self._name(symbol) != symbol}

    def _name(self, name: str) -> str:
        return _WORD.sub(lambda word: self._words.get(word[0], word[0]), name) if self._words else name


class FormSyntax(Syntax):
    """FORM's ``id`` statements. A name that is no plain word stands in square brackets."""

    opening = re.compile(rf"\* {TABLE_HEADING}")

    def pieces(
        self,
        heading: Sequence[str],
        masters: Sequence[str],
        rules: Mapping[str, Combination],
        text_of: Callable[[Algebraic], str],
    ) -> Iterator[str]:
        spelt = list(map(self._name, masters))
        for sentence in self._sentences([*heading, f"The masters are {', '.join(spelt)}."]):
            yield f"* {sentence}\n"
        yield f"* Declare these before you include this file:\n*   Symbols {', '.join(self._symbols)};\n"
        yield f"*   CFunctions {', '.join(map(self._word, self._functions))};\n"
        own = set(masters)
        for name, row in rules.items():
            # The rule of a master would never let a `repeat` end.
            if name not in own:
                terms = "".join(f"\n  + {spelt[k]}*({text_of(c)})" for k, c in row.items())
                yield f"id {self._name(name)} ={terms or ' 0'};\n"

    def _changed(self, symbols: Sequence[str], names: Collection[str]) -> dict[str, str]:
        calls = [_CALL.fullmatch(name) for name in names]
        self._functions = dict.fromkeys(["F", *(call[1] for call in calls if call)])
        plain = [name for name, call in zip(names, calls, strict=True) if not call]
        self._symbols = [self._symbol(symbol) for symbol in (*symbols, *plain) if symbol != "I"]
        return {"I": "i_"} | {
            symbol: self._symbol(symbol) for symbol in symbols if self._symbol(symbol) != symbol
        }

    def _name(self, name: str) -> str:
        call = _CALL.fullmatch(name)
        return f"{self._word(call[1])}({call[2]})" if call else self._symbol(name)

    def _symbol(self, name: str) -> str:
        return f"[{name}]" if name in self._functions else self._word(name)

    def _word(self, word: str) -> str:
        return word if word.isalnum() else f"[{word}]"

    def _root(self, square: str) -> str:
        return f"sqrt_({square})"

    def _divided(self, factors: Iterable[tuple[str, int]]) -> str:
        # FORM would multiply out a product or a power of factors.
        return "".join(f"/{factor}" * power for factor, power in factors)


SYNTAXES: dict[str, type[Syntax]] = {".m": MathematicaSyntax, ".frm": FormSyntax, ".json": Syntax}
