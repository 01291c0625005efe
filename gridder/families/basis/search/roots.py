"""The square roots of a basis that was found, as generators of a field."""

from collections.abc import Iterator, Sequence
from math import prod

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly

from gridder.algebra.functions import Algebraic, Field
from gridder.families.basis.search.changing import ChangingEquations
from gridder.families.basis.search.forms import Form, Radicand, product_of

_LINE = fmpq_mpoly_ctx.get(("t",), "lex")


class WithRoots:
    """The field of the equations, with one more root for each irreducible radicand."""

    def __init__(self, equations: ChangingEquations, names: Iterator[str]) -> None:
        old, constants = equations.field, _constants(equations)
        radicands = sorted(
            set().union(*equations.radicands.values()),
            key=lambda i: (len(old.factors[i]), str(old.factors[i])),
        )
        self.names = dict(zip(radicands, names, strict=False))
        self.field = field = Field(old.variables, [*old.roots, *self.names.values()])
        for name in old.roots:
            field.define_root(name, old.radicand(name).project_to_context(field.ring))
        for index, name in self.names.items():
            field.define_root(
                name, constants.get(index, 1) * old.factors[index].project_to_context(field.ring)
            )
        self.prefactors = {
            master: prod((field.symbol(self.names[index]) for index in radicand), start=field.constant(1))
            for master, radicand in equations.radicands.items()
        }
        self._factors: dict[int, int] = {}

    def __call__(self, function: Algebraic) -> Algebraic:
        """The same function in the new field."""
        ring = self.field.ring
        for index in function.denominator.keys() - self._factors.keys():
            (self._factors[index],) = self.field.factorise(
                function.field.factors[index].project_to_context(ring)
            )[1]
        below = {self._factors[index]: power for index, power in function.denominator.items()}
        return Algebraic(self.field, function.numerator.project_to_context(ring), below)


def _constants(equations: ChangingEquations) -> dict[int, int]:
    """The number under each root, such that the residues of the entries are rational.

    Each entry gives one linear equation modulo squares.
    """
    solved: dict[int, tuple[Radicand, int]] = {}
    seen = {Radicand()}
    for i in equations.inverse:
        for j in equations.columns(i):
            radicand = equations.radicands[i] ^ equations.radicands[j]
            if radicand in seen or not (
                equations.is_logarithmic(i, j) and equations.is_proportional_to_eps(i, j)
            ):
                continue
            form = equations.coefficient(i, j, 1)
            if square := _squared_residue(*equations.under_one_root(i, j, form)):
                seen.add(radicand)
                constant = _without_squares(square)
                while radicand and max(radicand) in solved:
                    other, factor = solved[max(radicand)]
                    radicand, constant = radicand ^ other, _without_squares(fmpq(constant * factor))
                if radicand:
                    solved[max(radicand)] = radicand, constant
    constants: dict[int, int] = {}
    for index, (radicand, constant) in sorted(solved.items()):
        constants[index] = _without_squares(fmpq(constant * prod(constants.get(k, 1) for k in radicand)))
    return constants


def _squared_residue(form: Form, radicand: Radicand) -> fmpq | None:
    """The squared residue of √radicand·form at some pole on a line, if it has any."""
    field = form[0].field
    slopes = [n**3 + 29 * n + 11 for n in range(len(form))]
    along = field.sum(component * slope for component, slope in zip(form, slopes, strict=True))
    above, below, square = (
        _on_line(polynomial, slopes)
        for polynomial in (
            along.numerator,
            field.product(along.denominator),
            product_of(field, radicand).numerator,
        )
    )
    above = above**2 * square
    if above.degree() == 2 * below.degree() - 2:
        return above.leading_coefficient() / below.leading_coefficient() ** 2
    for index in along.denominator.keys() - radicand:
        pole = _on_line(field.factors[index], slopes)
        if upper := above % pole:
            return upper.leading_coefficient() / (below.derivative() ** 2 % pole).leading_coefficient()
    return None


def _on_line(polynomial: fmpq_mpoly, slopes: Sequence[int]) -> fmpq_poly:
    (t,) = _LINE.gens()
    line = [slope * t + 7 * n**2 + 5**n + 100 * n for n, slope in enumerate(slopes)]
    terms = polynomial.compose(*line, *[0 * t] * (polynomial.context().nvars() - len(line)), ctx=_LINE)
    return fmpq_poly([terms[k,] for k in range(terms.total_degree() + 1)])


def _without_squares(number: fmpq) -> int:
    factors = abs(number.p * number.q).factor_smooth(20)
    return (1 if number > 0 else -1) * prod(int(p) for p, power in factors if power % 2 and not p.is_square())
