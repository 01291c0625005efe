"""The terms of integrands, sorted into families and written as integrals of these."""

import warnings
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache, partial
from math import prod

from gridder.algebra.functions import Algebraic
from gridder.families.amplitudes.integrand import Fractions, IntegrandReader, LinePowers, collected, long_sum
from gridder.families.amplitudes.matching import LineSet, Match, Matcher
from gridder.families.amplitudes.squares import ProductTable
from gridder.families.propagators.expansion import InDenominators, check_expansion, with_products
from gridder.families.propagators.family import Denominator, Form, IntegralFamily, sector_of
from gridder.families.propagators.fractions import Dependences, split_powers
from gridder.families.propagators.graphs import Lines
from gridder.families.propagators.kinematics import MomentumRules
from gridder.families.propagators.numerators import check_excess
from gridder.reading.node import Node


def lines_in(powers: LinePowers) -> Lines:
    return tuple(line for line, _ in powers)


def check_loops(fractions: Fractions, lines: Sequence[Denominator], rules: MomentumRules, node: Node) -> None:
    """Point out terms that lack a loop momentum. They are zero, but may be meant to have fewer loops."""
    loops_of = cache(lambda line: {a for product in lines[line].products for a in product})
    for loop, name in enumerate(rules.momenta[: rules.loops]):
        lacking = [
            numerator
            for powers, numerator in fractions.items()
            if not any(loop in loops_of(line) for line, _ in powers)
            and not any(
                n and loop in p for p, n in zip(rules.products, rules.symbols.degrees(numerator), strict=True)
            )
        ]
        advice = "Terms with fewer loops belong in a file of their own, and those with none in 'integrals'"
        if lacking and len(lacking) == len(fractions):
            raise node.error(f"this does not hold the loop momentum {name}, and so would be zero. {advice}")
        if lacking:
            message = (
                f"{len(lacking)} term(s) do not hold the loop momentum {name}, and so are zero. {advice}"
            )
            warnings.warn(f"{node.place}: {message}", stacklevel=2)


class Sorter:
    """The families of the products of propagators that a reader has met."""

    def __init__(self, reader: IntegrandReader, rules: MomentumRules, matcher: Matcher) -> None:
        self._reader, self._rules, self._matcher = reader, rules, matcher
        self._known: list[tuple[int, Lines, Match | None]] = []
        self._matches: dict[Lines, Match | None] = {}
        self._dependences = cache(self._dependences_of)
        self._expansion = cache(self._expansion_of)

    def independent(self, fractions: Fractions) -> Fractions:
        """The same sum, with partial fractions taken wherever lines depend on each other."""
        adopt = self._rules.symbols.field.adopt
        return collected(
            (own, numerator if weight is None else numerator * adopt(weight))
            for powers, numerator in fractions.items()
            for own, weight in self._split(powers)
        )

    def sort(self, products: Sequence[LinePowers]) -> None:
        """Find the family of each product of independent lines. The longest come first, and hold the rest."""
        for lines in sorted(dict.fromkeys(map(lines_in, products)), key=len, reverse=True):
            mask = sum(1 << line for line in lines)
            for larger, own, match in self._known:
                if not mask & ~larger:
                    places = match and [match.lines[own.index(line)] for line in lines]
                    self._matches[lines] = match and Match(match.target, match.images, places or [])
                    break
            else:
                denominators = [self._reader.lines[line] for line in lines]
                squares = [self._reader.squares[line] for line in lines]
                self._matches[lines] = self._matcher.match(denominators, squares) if lines else None
                self._known.append((mask, lines, self._matches[lines]))

    def forms(self, fractions: Fractions) -> dict[LineSet, Form]:
        """The integrals of each family that a sum of sorted terms comes to, without the scaleless ones."""
        symbols, groups = self._rules.symbols, defaultdict(list)
        for powers, numerator in fractions.items():
            if match := self._matches[lines_in(powers)]:
                own = [0] * len(self._rules.products)
                for (_, power), (place, _) in zip(powers, match.lines, strict=True):
                    own[place] = power
                if not match.target.graphs.is_zero(sector_of(tuple(own))):
                    ratio = prod(
                        ratio**power for (_, power), (_, ratio) in zip(powers, match.lines, strict=True)
                    )
                    groups[match.target].append((tuple(own), self._shifted(numerator, match, own) * ratio))
        forms: dict[LineSet, Form] = {}
        for target, terms in groups.items():
            # Over the highest power of each line, the whole sum is one polynomial in the denominators.
            highest = tuple(map(max, zip(*(own for own, _ in terms), strict=True)))
            raised = [
                Algebraic(
                    symbols.field,
                    x.numerator
                    * prod(
                        d.numerator ** (n - a) for d, n, a in zip(symbols.symbols, highest, own, strict=True)
                    ),
                    x.denominator,
                )
                for own, x in terms
            ]
            form = self._expansion(target)[0].lowered(long_sum(raised), highest)
            forms[target] = {f: c for f, c in form.items() if not target.graphs.is_zero(sector_of(f))}
        return forms

    def _shifted(self, numerator: Algebraic, match: Match, powers: Sequence[int]) -> Algebraic:
        """A numerator as a polynomial in the denominators of its family."""
        rules, rows, (_, table) = self._rules, match.images.tolist(), self._expansion(match.target)
        rank = rules.symbols.rank(numerator)
        check_excess(tuple(powers), rank)
        if not rank:
            return numerator
        check_expansion(len(rules.products), rank)
        return with_products(
            numerator, rules.symbols, [table.dot(rows[a], rows[b]) for a, b in rules.products]
        )

    def _expansion_of(self, target: LineSet) -> tuple[InDenominators, ProductTable]:
        expansion = InDenominators(target.family, self._rules.symbols, range(len(self._rules.products)))
        return expansion, ProductTable(self._rules, expansion.products)

    def _split(self, powers: LinePowers) -> Iterator[tuple[LinePowers, Algebraic | None]]:
        lines = lines_in(powers)
        relation_of = partial(self._dependences(lines).among, 2 ** len(lines) - 1)
        if relation_of(tuple(range(len(lines)))) is None:
            yield powers, None
            return
        for own, weight in split_powers(
            tuple(n for _, n in powers), relation_of, self._rules.field.constant(1)
        ).items():
            yield tuple((line, n) for line, n in zip(lines, own, strict=True) if n), weight

    def _dependences_of(self, lines: Lines) -> Dependences:
        rules = self._rules
        denominators = [*(self._reader.lines[line] for line in lines), *rules.bare_products]
        return Dependences(IntegralFamily(rules.field, rules.loops, rules.gram, denominators, len(lines)))
