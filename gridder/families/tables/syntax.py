"""The text of a table, for Mathematica, FORM and JSON."""

import json
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import reduce
from typing import NamedTuple

from flint import fmpq_mpoly, fmpz

from gridder.algebra.functions import Algebraic
from gridder.families.importers.remarks import TABLE_HEADING, renaming_remark

Rule = Mapping[str, Algebraic | str]
"""The coefficient of each master, as a function or as a formula in the syntax of family files."""

_WORD = re.compile(r"[A-Za-z]\w*+")
_HEAD = re.compile(r"([A-Za-z]\w*+)\[")

_MATHEMATICAS_OWN = re.compile(
    "C|D|E|K|N|O|Pi|Re|Im|Arg|Abs|Log|Exp|Sin|Cos|Tan|Max|Min|Sum|Det|Tr|Dot|Mod|Sign|Beta|Gamma|Zeta|Sqrt|"
    "Degree|Catalan|EulerGamma|GoldenRatio|Infinity|Top|Bottom|Left|Right|Up|Down|Scale|Full|All|None|Null|"
    "True|False|In|Out|Line|Box|Point|Circle|Triangle|Cross|Series|Table|Total|Real|Integer|Norm|Trace"
)
"""Mathematica's own names that could pass for those of variables or integrals."""

_SAMPLED_TERMS = 16
"""So many terms of a polynomial mostly have its common denominator."""


class Contents(NamedTuple):
    """All that a table says."""

    family: str
    sentences: Sequence[str]
    """The meaning of its names."""
    symbols: Sequence[str]
    roots: Mapping[str, fmpq_mpoly]
    """The squares of the further symbols that stand for roots, and that the user has not named."""
    masters: Sequence[str]
    rules: Mapping[str, Rule]


class Syntax:
    """A table in JSON, whose coefficients have the syntax of family files."""

    opening = re.compile(r'\s*\{\s*"masters"\s*:\s*\[(?:\s*"[^"]*"\s*,?)*\s*\]\s*,\s*"rules"')
    """The start of a file in this syntax."""

    def __init__(self, contents: Contents) -> None:
        self._contents, self._factors = contents, dict[int, str]()
        self.remarks: list[str] = []
        """The sentences that say which names had to change."""
        self._spelt = self._spellings()
        self._pattern = _any_of([*self._spelt, *contents.roots])
        self._spelt |= {name: self._formula(f"Sqrt[{square}]") for name, square in contents.roots.items()}

    def pieces(self) -> Iterator[str]:
        """The text of the table, piece by piece."""
        yield f'{{"masters": {json.dumps(self._contents.masters)},\n"rules": {{'
        for number, (name, terms) in enumerate(self.rules()):
            entries = ", ".join(f'"{master}": "{text}"' for master, text in terms.items())
            yield f"{',' * bool(number)}\n{json.dumps(name)}: {{{entries}}}"
        yield "\n}}\n"

    def rules(self) -> Iterator[tuple[str, dict[str, str]]]:
        """Each integral with the texts of its coefficients. One that recurs is kept until its last use."""
        uses = Counter(id(c) for rule in self._contents.rules.values() for c in rule.values())
        kept: dict[int, str] = {}

        def text_of(c: Algebraic | str) -> str:
            text = kept.pop(id(c), None) or (self._formula(c) if isinstance(c, str) else self._function(c))
            uses[id(c)] -= 1
            if uses[id(c)]:
                kept[id(c)] = text
            return text

        for name, rule in self._contents.rules.items():
            yield name, {master: text_of(coefficient) for master, coefficient in rule.items()}

    def _function(self, function: Algebraic) -> str:
        """A polynomial, over a number and the powers of irreducible factors."""
        for index in function.denominator.keys() - self._factors.keys():
            factor = function.field.factors[index]
            self._factors[index] = ("{}" if len(factor) == 1 else "({})").format(self._polynomial(factor))
        below = sorted((self._factors[index], power) for index, power in function.denominator.items())
        text, number = self._in_integers(function.numerator)
        below = [(str(number), 1), *below] if number > 1 else below
        return (f"({text})" if below and len(function.numerator) > 1 else text) + self._divided(below)

    def _in_integers(self, polynomial: fmpq_mpoly) -> tuple[str, fmpz]:
        """The text of a polynomial times its common denominator, and that. Fractions would take more room."""
        places = range(len(polynomial) - 1, -1, -1 - len(polynomial) // _SAMPLED_TERMS)
        number = reduce(fmpz.lcm, (polynomial.coefficient(k).q for k in places), fmpz(1))
        text = self._polynomial(polynomial * number)
        if "/" in text:
            number *= reduce(fmpz.lcm, (c.q for c in (polynomial * number).coeffs()))
            text = self._polynomial(polynomial * number)
        return text, number

    def _polynomial(self, polynomial: fmpq_mpoly) -> str:
        text = str(polynomial)
        return self._formula(text) if any(symbol in text for symbol in self._spelt) else text

    def _formula(self, text: str) -> str:
        """A formula or a name, from the syntax of family files."""
        return self._pattern.sub(lambda piece: self._spelt[piece[0]], text) if self._spelt else text

    def _spellings(self) -> dict[str, str]:
        """The spelling of each name or bracket that cannot stay as it is."""
        return {}

    def _divided(self, factors: Sequence[tuple[str, int]]) -> str:
        product = "*".join(factor + f"^{power}" * (power > 1) for factor, power in factors)
        return f"/({product})" if len(factors) > 1 else f"/{product}" * len(factors)

    def _sentences(self, masters: Iterable[str]) -> Iterator[str]:
        """The lines of the opening comment. Nothing in the user's text can end that, or be run."""
        heading = f"{TABLE_HEADING} {self._contents.family}."
        ending = f"The masters are {', '.join(masters)}."
        for sentence in heading, *self._contents.sentences, *self.remarks, ending:
            plain = re.sub(r"[^ -~]|[`\\]", "?", " ".join(sentence.split()))
            yield plain.replace("(*", "( *").replace("*)", "* )")


class MathematicaSyntax(Syntax):
    """A list of rules. A name with an underscore, or one of Mathematica's own, gives way to a free one."""

    opening = re.compile(rf"\(\* {TABLE_HEADING}")

    def pieces(self) -> Iterator[str]:
        spelt = {master: self._formula(master) for master in self._contents.masters}
        yield "(* " + "\n   ".join(self._sentences(spelt.values())) + " *)\n{"
        for number, (name, terms) in enumerate(self.rules()):
            yield f"{',' * bool(number)}\n{self._formula(name)} ->{_sum(terms, spelt)}"
        yield "\n}\n"

    def _spellings(self) -> dict[str, str]:
        contents, spelt = self._contents, dict[str, str]()
        words = dict.fromkeys(
            _WORD.findall(" ".join([*contents.symbols, *contents.masters, *contents.rules]))
        )
        for word in (word for word in words if "_" in word or _MATHEMATICAS_OWN.fullmatch(word)):
            new = word.replace("_", "")
            while new in words or new in spelt.values() or _MATHEMATICAS_OWN.fullmatch(new):
                new += "x"
            spelt[word] = new
            self.remarks.append(renaming_remark(new, word))
        return spelt


class FormSyntax(Syntax):
    """FORM's ``id`` statements. A name that FORM would refuse stands in square brackets."""

    opening = re.compile(rf"\* {TABLE_HEADING}")

    def pieces(self) -> Iterator[str]:
        spelt = {master: self._formula(master) for master in self._contents.masters}
        yield from (f"* {sentence}\n" for sentence in self._sentences(spelt.values()))
        yield f"* Declare these before you include this file:\n*   Symbols {', '.join(self._symbols)};\n"
        yield f"*   CFunctions {', '.join(self._functions)};\n"
        for name, terms in self.rules():
            # The rule of a master would never let a `repeat` end.
            if name not in spelt:
                yield f"id {self._formula(name)} ={_sum(terms, spelt)};\n"

    def _spellings(self) -> dict[str, str]:
        contents = self._contents
        formulas = [c for rule in contents.rules.values() for c in rule.values() if isinstance(c, str)]
        text = _any_of([*contents.symbols, *contents.roots]).sub(
            " ", " ".join([*contents.masters, *contents.rules, *formulas])
        )
        heads = dict.fromkeys(["F", *_HEAD.findall(text)])
        functions = {head: head if head.isalnum() else f"[{head}]" for head in heads}
        names = [*contents.symbols, *_WORD.findall(_HEAD.sub(" ", text))]
        symbols = {name: name if name.isalnum() and name not in heads else f"[{name}]" for name in names}
        self._symbols = [new for name, new in symbols.items() if name != "I"]
        self._functions = [new for head, new in functions.items() if head != "Sqrt"]
        changed = {name: new for name, new in symbols.items() if new != name} | {"I": "i_"}
        openings = {f"{head}[": f"{new}(" for head, new in functions.items()}
        return changed | openings | {"Sqrt[": "sqrt_(", "]": ")"}

    def _divided(self, factors: Sequence[tuple[str, int]]) -> str:
        # FORM would multiply out a product or a power of factors.
        return "".join(f"/{factor}" * power for factor, power in factors)


SYNTAXES: dict[str, type[Syntax]] = {".m": MathematicaSyntax, ".frm": FormSyntax, ".json": Syntax}


def _any_of(pieces: Iterable[str]) -> re.Pattern[str]:
    """The pattern of some names and brackets, the longest first. A word is not matched in part."""
    ordered = sorted(pieces, key=len, reverse=True)
    return re.compile(
        "|".join(r"\b" * p[0].isalpha() + re.escape(p) + r"\b" * (p[-1] not in "[]") for p in ordered)
    )


def _sum(terms: Mapping[str, str], spelt: Mapping[str, str]) -> str:
    """The right side of a rule, with a line for each master. Any other key marks a term without a factor."""
    lines = (f"{spelt[key]}*({text})" if key in spelt else text for key, text in terms.items())
    return "".join(f"\n  + {line}" for line in lines) or " 0"
