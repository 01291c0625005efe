"""A system's matrices and their derivatives at one random point, as balls."""

import random
from collections.abc import Sequence

from flint import acb, fmpq, fmpq_mpoly

from gridder.algebra.functions import Algebraic, Entry
from gridder.algebra.letters import Letter
from gridder.systems.model import Conditions, SystemModel

Matrix = dict[Entry, acb]


class MatricesAtPoint:
    """The matrices at a point beside the boundary, where dependent roots have their relative signs.

    ``flipped`` names a root that is put on its other sheet. Each ``remote`` but 0 is a point far away.
    """

    def __init__(self, system: SystemModel, eps: fmpq, flipped: str | None = None, remote: int = 0) -> None:
        self.system, field = system, system.field
        point = system.boundary.point
        if isinstance(system.boundary, Conditions):
            point = tuple(a + (b - a) / 1024 for a, b in zip(point, system.boundary.toward, strict=True))
        draw = random.Random(1 + remote).randrange
        moved = [
            x + (abs(x.re) + abs(x.im) or 1) * fmpq(draw(2**30, 2**31), 2 ** (31 if remote else 48))
            for x in point
        ]
        self.values = [*(x.ball() for x in moved), acb(eps), *(acb(0) for _ in field.roots), acb(0, 1)]
        self.exact = {index: x.re for index, x in enumerate(moved) if not x.im} | {field.eps_index: eps}
        self.root_slopes: dict[int, list[acb]] = {}
        for index, (name, side) in enumerate(
            zip(field.roots, system.root_sides, strict=True), len(point) + 1
        ):
            square = self.polynomial(field.radicand(name))
            root = square.sqrt() * ((side or 1) if square.imag.is_zero() and square.real < 0 else 1)
            self.values[index] = -root if name == flipped else root
            slopes = (self.polynomial(field.radicand(name).derivative(k)) for k in range(len(point)))
            self.root_slopes[index] = [slope / (2 * self.values[index]) for slope in slopes]
        self._factors: dict[int, tuple[acb, list[acb]]] = {}

    def polynomial(self, polynomial: fmpq_mpoly) -> acb:
        total = acb(0)
        for powers, coefficient in polynomial.subs(self.exact).terms():
            term = acb(coefficient)
            for value, power in zip(self.values, powers, strict=True):
                if power:
                    term *= value ** int(power)
            total += term
        return total

    def function(self, function: Algebraic, variables: Sequence[int]) -> tuple[acb, dict[int, acb]]:
        """The value, and the derivatives by these variables."""
        numerator, degrees = function.numerator, function.numerator.degrees()
        value, divisor = self.polynomial(numerator), acb(1)
        slopes = {
            k: self.polynomial(numerator.derivative(k)) if degrees[k] > 0 else acb(0) for k in variables
        }
        for root, root_slopes in self.root_slopes.items():
            if degrees[root] > 0 and variables:
                partial = self.polynomial(numerator.derivative(root))
                slopes = {k: slope + partial * root_slopes[k] for k, slope in slopes.items()}
        for index, power in function.denominator.items():
            factor, logarithmic = self._factor(index)
            divisor *= factor**power
            slopes = {k: slope - power * value * logarithmic[k] for k, slope in slopes.items()}
        return value / divisor, {k: slope / divisor for k, slope in slopes.items()}

    def matrices(self, with_slopes: bool = True) -> tuple[list[Matrix], dict[tuple[int, int], Matrix]]:
        """The matrices A_x, and ∂_y A_x by (x, y) without the dlog part, which has no curl."""
        system, eps = self.system, self.values[self.system.field.eps_index]
        everything = range(len(system.variables))
        letters = [self.dlog(letter) for letter in system.letters]
        matrices: list[Matrix] = []
        slopes: dict[tuple[int, int], Matrix] = {(x, y): {} for x in everything for y in everything}
        for x, variable in enumerate(system.variables):
            weights = [eps * dlog[x] for dlog in letters]
            matrix = {e: sum(weights[k] * c for k, c in terms.items()) for e, terms in system.dlog.items()}
            for entry, function in system.matrices.get(variable, {}).items():
                value, derivatives = self.function(
                    function, [y for y in everything if y != x and with_slopes]
                )
                matrix[entry] = value + matrix.get(entry, 0)
                for y, derivative in derivatives.items():
                    slopes[x, y][entry] = derivative
            matrices.append(matrix)
        return matrices, slopes

    def dlog(self, letter: Letter) -> list[acb]:
        everything = range(len(self.system.variables))
        parts = [(power, *self.function(factor, everything)) for factor, power in letter.factors]
        return [sum(power * slopes[k] / value for power, value, slopes in parts) for k in everything]

    def _factor(self, index: int) -> tuple[acb, list[acb]]:
        if index not in self._factors:
            factor = self.system.field.factors[index]
            value = self.polynomial(factor)
            slopes = [
                self.polynomial(factor.derivative(k)) / value for k in range(len(self.system.variables))
            ]
            self._factors[index] = value, slopes
        return self._factors[index]
