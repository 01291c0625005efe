"""The momenta, kinematic rules and denominators of a family file.

A Euclidean family is turned into a Minkowski one as it is read. Under the Wick rotation every scalar product
changes its sign, and d^dk / π^(d/2) becomes d^dk / (iπ^(d/2)), so nothing else needs to know the metric.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from gridder.algebra.change_of_basis import invert, substitute
from gridder.algebra.functions import Algebraic, Field
from gridder.families.propagators.dimension import read_dimension
from gridder.families.propagators.family import (
    Denominator,
    Gram,
    IntegralFamily,
    Product,
    independent_denominators,
    scalar_products,
)
from gridder.families.propagators.numerators import Numerators
from gridder.families.propagators.products import Polynomial, ProductReader, Symbols
from gridder.reading.node import Node
from gridder.reading.syntax import placed
from gridder.systems.expressions.names import check_new, symbol_list

MAX_LOOPS = 4
MAX_DENOMINATORS = 20

METRICS = {"minkowski": 1, "euclidean": -1}
"""The ratio of a scalar product in each metric to the Minkowski one."""


@dataclass(frozen=True)
class Momenta:
    family: IntegralFamily
    texts: list[str]
    """The text of each of the family's denominators, in the metric of the file."""
    numerators: Numerators


def read_momenta(
    fields: Mapping[str, Node], field: Field, definitions: Mapping[str, Node], metric: str | None
) -> Momenta:
    """The family of a file. Without a ``metric`` it is Minkowski's, unless a line looks Euclidean."""
    loops, externals = _names(fields, [*field.names, *definitions])
    reader = _MomentumReader(field, loops, externals, definitions, METRICS[metric or "minkowski"])
    gram = reader.gram(fields.get("kinematics") or Node(None, fields["propagators"].file, key="kinematics"))
    propagators = fields["propagators"].items()
    if not propagators:
        raise fields["propagators"].error("expected a list of propagators, such as m2 - (k + p)^2")
    nodes = [*propagators, *(fields["numerators"].items() if "numerators" in fields else [])]
    if len(nodes) > MAX_DENOMINATORS:
        raise nodes[MAX_DENOMINATORS].error(
            f"there are more than the limit of {MAX_DENOMINATORS} denominators"
        )
    products, lines = scalar_products(len(loops), len(externals)), len(propagators)
    # The bare products come last, and fill in what the file's own denominators leave open.
    nodes += [fields["propagators"].with_text(reader.spell(product)) for product in products]
    listed, polynomials = len(nodes) - len(products), reader.in_loop_products(nodes, gram)
    linear = [_linear(polynomial, products, field) for polynomial in polynomials]
    kept = independent_denominators(linear, field)
    for index in sorted(set(range(listed)) - set(kept)):
        degree = max(map(sum, polynomials[index]), default=0)
        if degree == 0:
            raise nodes[index].error("this holds no loop momentum")
        if degree > 1 and index < lines:
            raise nodes[index].error("a propagator must be linear in the scalar products of the loop momenta")
        if degree == 1 and (index < lines or kept[-1] >= listed):
            advice = "split the family by partial fractions" if index < lines else "leave it out"
            raise nodes[index].error(f"this depends linearly on the denominators before it; {advice}")
    for index, name in enumerate(loops):
        if not any((index, index) in each.products for each in linear[:lines]):
            raise fields["propagators"].error(f"no propagator is quadratic in the loop momentum {name}")
    denominators = [linear[index] for index in kept]
    family = IntegralFamily(field, len(loops), gram, denominators, lines, read_dimension(fields, definitions))
    for node, line in zip(propagators, denominators, strict=False):
        if metric is None and _has_negative_mass(line, family):
            raise node.error(
                "this is either a Euclidean line, or a Minkowski one whose squared mass is negative. Add "
                "'metric: euclidean' if k^2 >= 0 and lines are k^2 + m^2, or 'metric: minkowski' if they "
                "are k^2 - m^2 + i0"
            )
    positions = [polynomials[index] for index in range(len(nodes)) if index < listed or index in kept]
    texts = [" ".join(nodes[index].text().split()) for index in kept]
    return Momenta(family, texts, Numerators(family, positions, listed))


def _names(fields: Mapping[str, Node], taken: Sequence[str]) -> tuple[list[str], list[str]]:
    """The loop momenta and the external ones."""
    loops = symbol_list(fields["loop_momenta"])
    check_new(loops, fields["loop_momenta"], taken)
    externals = symbol_list(fields["external_momenta"]) if "external_momenta" in fields else []
    if externals:
        check_new(externals, fields["external_momenta"], [*taken, *loops])
    if not 0 < len(loops) <= MAX_LOOPS:
        raise fields["loop_momenta"].error(f"expected from 1 to {MAX_LOOPS} loop momenta")
    if (count := len(scalar_products(len(loops), len(externals)))) > MAX_DENOMINATORS:
        raise fields["external_momenta"].error(
            f"the loop momenta enter {count} scalar products, and the limit is {MAX_DENOMINATORS}"
        )
    return loops, externals


def _linear(polynomial: Polynomial, products: Sequence[Product], field: Field) -> Denominator:
    """A polynomial in these products as a denominator, which is zero if the degree is higher than one."""
    if any(sum(powers) > 1 for powers in polynomial):
        return Denominator({}, field.constant(0))
    slopes = {products[powers.index(1)]: c for powers, c in polynomial.items() if any(powers)}
    return Denominator(dict(sorted(slopes.items())), polynomial.get((0,) * len(products), field.constant(0)))


def _has_negative_mass(line: Denominator, family: IntegralFamily) -> bool:
    """Whether the line is c·(q² - m²) with a real part of m² that no positive variables make positive."""
    field, loops = family.field, family.loops
    loop = next((a for a, b in line.products if a == b), None)
    if loop is None:
        return False
    scale = line.products[loop, loop]
    shift = {b - loops: c / (scale * 2) for (a, b), c in line.products.items() if a == loop and b >= loops}
    square = field.sum(x * y * family.gram[i][j] for i, x in shift.items() for j, y in shift.items())
    mass = square - line.constant / scale
    constant, factors = (mass.numerator.subs({"I": 0}) * field.product(mass.denominator)).factor_squarefree()
    odd = (factor for factor, power in factors if power % 2)
    return bool(constant < 0) and all(c > 0 for factor in odd for c in factor.coeffs())


class _MomentumReader:
    """A reader of rules and denominators. The file's products are ``sign`` times the Minkowski ones."""

    def __init__(
        self,
        field: Field,
        loops: Sequence[str],
        externals: Sequence[str],
        definitions: Mapping[str, Node],
        sign: int,
    ) -> None:
        self._field, self._loops, self._momenta = field, len(loops), [*loops, *externals]
        self._definitions, self._sign = definitions, sign
        self._all = scalar_products(len(self._momenta), 0)

    def spell(self, product: Product) -> str:
        a, b = (self._momenta[index] for index in product)
        return f"{a}^2" if a == b else f"{a}*{b}"

    def gram(self, node: Node) -> Gram:
        """Solve the rules for the products of external momenta. Surplus rules must agree with the others."""
        field, externals = self._field, range(self._loops, len(self._momenta))
        sides = [(item.with_text(key), item) for key, item in node.mapping().items()]
        symbols, reader = self._reader(None)
        rules = [
            self._rule(reader.scalar(left) - reader.scalar(right), symbols, right) for left, right in sides
        ]
        unknowns = [product for product in self._all if product[0] >= self._loops]
        bare = [Denominator({product: field.constant(1)}, field.constant(0)) for product in unknowns]
        chosen = independent_denominators([*rules, *bare], field)
        if open_products := [
            self.spell(unknowns[index - len(rules)]) for index in chosen if index >= len(rules)
        ]:
            raise node.error(f"the rules do not determine {', '.join(open_products)}; add one for each")
        matrix = [{unknowns.index(p): c for p, c in rules[index].products.items()} for index in chosen]
        constants = [{0: -rules[index].constant} for index in chosen]
        solved = (
            substitute(field, row, constants).get(0, field.constant(0)) for row in invert(field, matrix)
        )
        values = dict(zip(unknowns, solved, strict=True))
        gram = [[values[min(a, b), max(a, b)] for b in externals] for a in externals]
        _, reader = self._reader(gram)
        for left, right in sides:
            if reader.scalar(left) - reader.scalar(right):
                raise right.error(
                    "this contradicts the rules before it, or the variables are not independent"
                )
        return gram

    def in_loop_products(self, nodes: Sequence[Node], gram: Gram) -> list[Polynomial]:
        symbols, reader = self._reader(gram)
        return [_polynomial(reader.scalar(node), symbols, node) for node in nodes]

    def _rule(self, difference: Algebraic, symbols: Symbols, node: Node) -> Denominator:
        """The linear equation that sets a difference to zero, once its divisor is cleared."""
        polynomial = _polynomial(Algebraic(symbols.field, difference.numerator), symbols, node)
        rule = _linear(polynomial, self._all, self._field)
        if not rule.products or min(rule.products)[0] < self._loops:
            raise node.error(
                "a rule gives products of external momenta in the variables, and is linear in them, "
                "as in (p1 + p2)^2: s"
            )
        return rule

    def _reader(self, gram: Gram | None) -> tuple[Symbols, ProductReader]:
        """A reader with a symbol for each scalar product that the ``gram`` matrix does not give."""
        loops = self._loops
        unknown = [(a, b) for a, b in self._all if gram is None or a < loops]
        symbols = Symbols(self._field, len(unknown))
        values = dict(zip(unknown, symbols.symbols, strict=True))
        for i, row in enumerate(gram or ()):
            values |= {(loops + i, loops + j): symbols.field.adopt(entry) for j, entry in enumerate(row)}
        written = {product: value * self._sign for product, value in values.items()}
        return symbols, ProductReader(symbols.field, self._momenta, written, self._definitions)


def _polynomial(value: Algebraic, symbols: Symbols, node: Node) -> Polynomial:
    with placed(node.place):
        polynomial = symbols.polynomial(value)
    if any(any(powers) and coefficient.is_complex for powers, coefficient in polynomial.items()):
        raise node.error("only a mass or an invariant may be complex: no I may multiply momenta")
    return polynomial
