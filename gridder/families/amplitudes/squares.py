"""Denominators of the form c·(q² - m²), and the scalar products of combinations of momenta."""

from collections.abc import Sequence
from dataclasses import dataclass

from flint import fmpq

from gridder.algebra.functions import Algebraic
from gridder.families.propagators.family import Denominator, scalar_products
from gridder.families.propagators.kinematics import MomentumRules, as_denominator
from gridder.systems.expressions.convert import as_number

Vector = tuple[fmpq, ...]
"""A momentum has a coefficient for each loop momentum, and then for each external one."""


@dataclass(frozen=True, eq=False)
class Square:
    """The denominator scale·(momentum² - mass), in Minkowski's metric."""

    scale: fmpq
    momentum: Vector
    mass: Algebraic


class ProductTable:
    """The scalar products of all momenta, given the ``values`` of those with a loop momentum."""

    def __init__(self, rules: MomentumRules, values: Sequence[Algebraic]) -> None:
        self._field, loops = rules.symbols.field, rules.loops
        table = dict(zip(rules.products, values, strict=True))
        for i, j in scalar_products(len(rules.gram), 0):
            table[loops + i, loops + j] = self._field.adopt(rules.gram[i][j])
        numerators, self._common = self._field.over_common_denominator(list(table.values()))
        self._numerators = dict(zip(table, numerators, strict=True))

    def dot(self, p: Sequence[fmpq], q: Sequence[fmpq]) -> Algebraic:
        terms = (
            self._numerators[min(a, b), max(a, b)] * (x * y)
            for a, x in enumerate(p)
            if x
            for b, y in enumerate(q)
            if y
        )
        return Algebraic(self._field, sum(terms, self._field.ring.constant(0)), self._common).cancelled()


class Squares:
    """The conversions between the denominators of one file, their squares, and their texts."""

    def __init__(self, rules: MomentumRules) -> None:
        self.rules, self.table = rules, ProductTable(rules, rules.symbols.symbols)

    def linear(self, value: Algebraic) -> Denominator:
        """The denominator of a value that is linear in the symbols of the scalar products."""
        return as_denominator(self.rules.symbols.polynomial(value), self.rules.products, self.rules.field)

    def denominator(self, square: Square) -> Denominator:
        bare = self.linear(self.table.dot(square.momentum, square.momentum))
        products = {product: c * square.scale for product, c in bare.products.items()}
        return Denominator(products, (bare.constant - square.mass) * square.scale)

    def square(self, denominator: Denominator) -> Square | None:
        """The square that a denominator is, with 1 as the first coefficient of its momentum, if it is one."""
        numbers = {product: as_number(c) for product, c in denominator.products.items()}
        first = min((a for a, b in numbers if a == b), default=None)
        if first is None or any(number is None for number in numbers.values()):
            return None
        scale = fmpq(numbers[first, first])
        momentum = tuple(
            fmpq(1) if b == first else (numbers.get((first, b)) or fmpq()) / (2 * scale)
            for b in range(len(self.rules.momenta))
        )
        massless = self.denominator(Square(scale, momentum, self.rules.field.constant(0)))
        if massless.products != denominator.products:
            return None
        return Square(scale, momentum, (massless.constant - denominator.constant) / scale)

    def text(self, denominator: Denominator) -> str:
        """A denominator as the file would write it, in its own metric."""
        rules, square = self.rules, self.square(denominator)
        if square is None:
            terms = [(c * rules.sign, rules.spell(product)) for product, c in denominator.products.items()]
            return _sum([*terms, (denominator.constant, "")])
        momentum = _sum(list(zip(square.momentum, rules.momenta, strict=True)))
        terms = [
            (square.scale * rules.sign, f"({momentum})^2" if " " in momentum else f"{momentum}^2"),
            (square.mass * -square.scale, ""),
        ]
        return _sum(terms if square.scale * rules.sign > 0 else terms[::-1])


def key_of(denominator: Denominator) -> str:
    """A text that is the same for equal denominators."""
    return f"{sorted(denominator.products.items())} {denominator.constant}"


def _sum(terms: Sequence[tuple[Algebraic | fmpq, str]]) -> str:
    """The text of Σ coefficient·name."""
    texts = []
    for text, name in ((str(c), name) for c, name in terms if c):
        text = f"({text})" if name and " " in text else text
        texts.append(text if not name else text[:-1] + name if text in ("1", "-1") else f"{text}*{name}")
    return " + ".join(texts).replace("+ -", "- ")
