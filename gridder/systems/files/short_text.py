"""The long coefficient of an amplitude in a text that is about a quarter as long, and exactly equal.

In partial fractions by ε, c = Σ R/(ε - a)^p + Σ P_k ε^k, each R and P lacks many of the poles of c in the
kinematics, and so has a far lower degree. The terms with one power of a variable share most of their digits.
"""

from collections.abc import Iterator
from functools import reduce

from flint import fmpq, fmpq_mpoly, fmpz

from gridder.algebra.functions import Algebraic, coefficients_of
from gridder.reading import limits

_LONG = 200
"""A numerator with no more terms is written out."""
_LONGEST_APART = limits.TERMS // 10
"""The reader might refuse to add up the partial fractions of a longer one."""


def short_text(function: Algebraic) -> str:
    """A function in the syntax of system files."""
    if len(function.numerator) <= _LONG:
        return str(function)
    parts = _apart(function) if len(function.numerator) <= _LONGEST_APART else [function]
    return " + ".join(_grouped(part) for part in parts if part)


def _apart(function: Algebraic) -> Iterator[Algebraic]:
    """The partial fractions by ε. A denominator that also has variables, or is not linear, stays in all."""
    field, above = function.field, function.numerator
    index, eps = field.eps_index, field.generators[field.eps_index]
    factors = {k: field.factors[k] for k in function.denominator}
    poles = {
        k: function.denominator[k] for k, q in factors.items() if sum(q.degrees()) == q.degrees()[index] == 1
    }
    others = {k: p for k, p in function.denominator.items() if k not in poles}
    while poles:
        pole, highest = poles.popitem()
        factor, rest = factors[pole], field.product(poles)
        place = {index: -sum((factor % eps).coeffs(), fmpq()) / factor.leading_coefficient()}
        for power in range(highest, 0, -1):
            residue = above.subs(place) / rest.subs(place)
            yield Algebraic(field, residue, others | {pole: power}).cancelled()
            above = (above - residue * rest) / factor
    for power, coefficient in coefficients_of(above, eps).items():
        yield Algebraic(field, coefficient * eps**power, others).cancelled()


def _grouped(function: Algebraic) -> str:
    """A function with its numerator collected in the variable that makes it shortest."""
    field, (common, above) = function.field, _primitive(function.numerator)

    def collected(x: fmpq_mpoly) -> str:
        groups = (_primitive(part * x**power) for power, part in coefficients_of(above, x).items())
        return "+".join(f"{factor}*({rest})" for factor, rest in groups).replace("+-", "-").replace(" ", "")

    text = min(map(collected, field.generators[: field.eps_index]), key=len)
    below = sorted(f"/({field.factors[index]})^{power}" for index, power in function.denominator.items())
    return f"({common})*({text}){''.join(below)}"


def _primitive(polynomial: fmpq_mpoly) -> tuple[fmpq_mpoly, fmpq_mpoly]:
    """The largest monomial that divides a polynomial, with its number; and the rest, in whole numbers."""
    numbers = polynomial.coeffs()
    content = fmpq(reduce(fmpz.gcd, (x.p for x in numbers)), reduce(fmpz.lcm, (x.q for x in numbers)))
    common = polynomial.term_content() * content
    return common, polynomial / common
