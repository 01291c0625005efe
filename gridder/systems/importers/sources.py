"""Source terms, f' = A f + s, as further masters.

s = Σ r_j·S_j with algebraic r_j. Each S_j is a product of constants, powers, exponentials and logarithms, and
so obeys a linear equation of its own.
"""

from collections.abc import Collection, Mapping, Sequence

from gridder.algebra.functions import Field
from gridder.reading.expression import parse
from gridder.reading.node import Node
from gridder.reading.syntax import (
    HALF,
    Call,
    ExpressionError,
    Tree,
    fold,
    is_arithmetic,
    is_call,
    placed,
    walk,
)
from gridder.reading.text import excerpt
from gridder.systems.expressions.closed_form import is_built_in
from gridder.systems.expressions.convert import Scope
from gridder.systems.importers.linear_forms import summed, times
from gridder.systems.importers.tree_text import text_of

Product = tuple[Tree, ...]
"""The factors of an S_j, in a fixed order."""

_MOST = 200
"""The most products in one source, and the highest power of one factor."""


class Sources:
    """The further masters of one system, by the time that all its equations are read."""

    def __init__(
        self, variables: Sequence[str], definitions: Mapping[str, Node], taken: Collection[str]
    ) -> None:
        self._variables, self._taken = variables, {*taken, *variables, *definitions}
        self._scope = Scope(Field(variables), definitions)
        self._names: dict[Product, str] = {}
        self.values: dict[str, Node] = {}
        self.rows: dict[str, dict[str, dict[str, Tree]]] = {variable: {} for variable in variables}
        """The equations of these masters, by variable, master and column."""

    def row(self, source: Tree, item: Node) -> dict[str, Tree]:
        """The source as a combination of these masters."""
        with placed(item.place):
            products = fold(source, self._leaf, self._combine, self._is_mixed)
            return {self._master(product, item): factor for product, factor in products.items()}

    def _varies(self, tree: Tree) -> bool:
        return any(part in self._variables for part in walk(tree) if type(part) is str)

    def _is_mixed(self, call: Call) -> bool:
        if not is_arithmetic(call) or _is_algebraic(call):
            return False
        if call.head == "Power":
            return self._varies(call) and type(call.arguments[1]) is int and 0 < call.arguments[1] < _MOST
        return self._varies(call) or call.head == "Times"

    def _leaf(self, tree: Tree) -> dict[Product, Tree]:
        return {(): tree} if _is_algebraic(tree) else {(tree,): 1}

    def _combine(self, call: Call, parts: list[dict[Product, Tree]]) -> dict[Product, Tree]:
        if call.head == "Plus":
            return summed(item for part in parts for item in part.items())
        exponent = call.arguments[-1]
        total: dict[Product, Tree] = {(): 1}
        for part in [parts[0]] * exponent if call.head == "Power" and isinstance(exponent, int) else parts:
            pairs = ((a + b, times(c, d)) for a, c in total.items() for b, d in part.items())
            total = summed((tuple(sorted(product, key=text_of)), factor) for product, factor in pairs)
            if len(total) > _MOST or sum(1 for factor in total.values() for _ in walk(factor)) > _MOST**2:
                raise ExpressionError("the source term is too large once it is multiplied out")
        return total

    def _master(self, product: Product, item: Node) -> str:
        if product not in self._names:
            if len(self._names) > _MOST:
                raise ExpressionError(f"the source terms have more than {_MOST} different functions")
            name = next(n for k in range(1, len(self._taken) + 2) if (n := f"source{k}") not in self._taken)
            self._names[product] = name
            self._taken.add(name)
            self.values[name] = item.with_text(text_of(times(*product)))
            for variable, rows in self.rows.items():
                terms = (
                    self._derivative(product, k, variable) for k, f in enumerate(product) if self._varies(f)
                )
                rows[name] = summed((self._master(rest, item), slope) for rest, slope in terms if slope != 0)
        return self._names[product]

    def _derivative(self, product: Product, index: int, variable: str) -> tuple[Product, Tree]:
        """The term that one factor adds to the derivative of a product."""
        factor = product[index]
        assert isinstance(factor, Call)
        first, last = factor.arguments[0], factor.arguments[-1]
        if is_call(factor, "Log") and len(factor.arguments) == 1 and _is_algebraic(first):
            return product[:index] + product[index + 1 :], self._slope(first, variable, is_logarithmic=True)
        if (is_call(factor, "Exp") or (factor.head, first) == ("Power", "E")) and _is_algebraic(last):
            return product, self._slope(last, variable, is_logarithmic=False)
        if (
            is_call(factor, "Power")
            and _is_algebraic(first)
            and _is_algebraic(last)
            and not self._varies(last)
        ):
            return product, times(last, self._slope(first, variable, is_logarithmic=True))
        raise ExpressionError(
            f"the source term holds {excerpt(text_of(factor))}, which has no equation and is no power, "
            "exponential or logarithm of a rational function; add it as a master with its own equation"
        )

    def _slope(self, tree: Tree, variable: str, is_logarithmic: bool) -> Tree:
        function = self._scope.lift(self._scope.value(tree))
        slope = function.derivative(variable)
        return parse(str(slope / function if is_logarithmic else slope))


def _is_algebraic(tree: Tree) -> bool:
    """Whether an expression may stand in a matrix."""
    for part in walk(tree):
        if type(part) is str and part != "I" and is_built_in(part):
            return False
        if type(part) is Call and not is_arithmetic(part):
            return False
        if type(part) is Call and part.head == "Power" and type(part.arguments[1]) is not int:
            is_root = part.arguments[1] == HALF and "eps" not in walk(part.arguments[0])
            if not is_root:
                return False
    return True
