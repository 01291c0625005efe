"""Outputs that are not linear in the integrals with rational coefficients, as trees of operations.

The leaves are linear combinations of integrals, exact functions and constants. So A·(-s)^-ε + 1/ε is

    Plus(Times(linear A, Power(function -s, function -ε)), function 1/ε).
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple, TypeAlias

from gridder.algebra.functions import Algebraic, Combination

Head: TypeAlias = Literal[
    "linear", "function", "constant", "Plus", "Times", "Inverse", "Start",
    "Conjugate", "Re", "Exp", "Log", "Power", "PolyLog",
]  # fmt: skip


@dataclass(frozen=True, eq=False)
class Term:
    """An operation on series in ε. Terms that are the same object are computed once.

    head      value                      meaning
    linear    a combination              Σ c·f, of masters or of a family's integrals
    function  an ``Algebraic``
    constant  a ``ClosedForm``
    Start     an order, or None          its argument, which is zero below that order
    Power     a rational number a        base^(a + rest), for the arguments base and rest
    PolyLog   its index
    """

    head: Head
    arguments: tuple[Term, ...] = ()
    value: Any = None
    slopes: Slopes | None = None
    """The side of the cut of a logarithm or power. Without slopes it is the principal one."""


Slopes: TypeAlias = tuple[tuple[Term, ...], ...]
"""An argument x stands for x + i0·slope, with a slope for each invariant or mass in it.

The first group with a slope that is not zero decides the side, if its slopes agree in sign.
"""

Output: TypeAlias = Combination | Term


class ClosedForm(NamedTuple):
    """A function of ε alone, such as Gamma[1 - eps], with the power at which it starts."""

    text: str
    lowest: int


def steps_of(terms: Iterable[Term]) -> list[Term]:
    """The distinct terms in some trees, each after its arguments."""
    done: dict[Term, None] = {}
    pending = [*terms][::-1]
    while pending:
        if missing := [argument for argument in pending[-1].arguments if argument not in done]:
            pending += reversed(missing)
        else:
            done[pending.pop()] = None
    return list(done)


def has_terms(outputs: Mapping[str, object]) -> bool:
    return any(isinstance(output, Term) for output in outputs.values())


def terms_among(outputs: Mapping[str, object]) -> dict[str, Term]:
    return {name: output for name, output in outputs.items() if isinstance(output, Term)}


def parts_of(output: Output) -> list[Combination]:
    """The linear combinations from which an output is formed."""
    if not isinstance(output, Term):
        return [output]
    return [step.value for step in steps_of([output]) if step.head == "linear"]


def rebuilt(terms: Iterable[Term], change: Callable[[Term, Term], Term]) -> dict[Term, Term]:
    """The image of each step. ``change`` gets the step, and its copy with the images of its arguments."""
    images: dict[Term, Term] = {}
    for step in steps_of(terms):
        arguments = tuple(images[argument] for argument in step.arguments)
        copy = step if arguments == step.arguments else replace(step, arguments=arguments)
        images[step] = change(step, copy)
    return images


def moved(
    outputs: Mapping[str, Output],
    function: Callable[[Algebraic], Algebraic],
    combination: Callable[[Combination], Combination],
) -> dict[str, Output]:
    """Outputs in other variables or masters, given the images of functions and of combinations."""

    def change(_: Term, term: Term) -> Term:
        if term.head in ("linear", "function"):
            return replace(term, value=(combination if term.head == "linear" else function)(term.value))
        if not term.slopes:
            return term
        slopes = rebuilt((slope for group in term.slopes for slope in group), change)
        return replace(term, slopes=tuple(tuple(slopes[slope] for slope in group) for group in term.slopes))

    images = rebuilt((output for output in outputs.values() if isinstance(output, Term)), change)
    return {name: images[o] if isinstance(o, Term) else combination(o) for name, o in outputs.items()}


def holding(steps: Iterable[Term], test: Callable[[Term], bool]) -> set[Term]:
    """The steps that pass a test, or hold one that does."""
    found: set[Term] = set()
    for step in steps:
        if not found.isdisjoint(step.arguments) or test(step):
            found.add(step)
    return found


def varies(step: Term) -> bool:
    """Whether a step is an integral, or a function of the variables or the roots."""
    if step.head != "function":
        return step.head == "linear"
    field = step.value.field
    polynomials = (step.value.numerator, *(field.factors[index] for index in step.value.denominator))
    others = [k for k in range(len(field.names) - 1) if k != field.eps_index]
    return any(polynomial.degrees()[k] > 0 for polynomial in polynomials for k in others)


def branch_curves(steps: Iterable[Term]) -> frozenset[int]:
    """The field's factors on which the argument of a logarithm or a power is at a branch point."""
    functions: list[Algebraic] = []
    for step in steps:
        if step.head in ("Log", "Power"):
            functions += (factor.value for factor in _factors(step.arguments[0]) if factor.head == "function")
        elif step.head == "PolyLog" and step.arguments[0].head == "function":
            functions.append(step.arguments[0].value - 1)
    return _zeros_and_poles(functions)


def pole_curves(steps: Collection[Term]) -> frozenset[int]:
    """The field's factors on which a function has a pole, or a divisor is known to vanish."""
    functions = (step.value for step in steps if step.head == "function" and step.value)
    orders = (own for f in functions for own in f.eps_series(f.eps_valuation() + 1).values())
    divisors = [factor for step in steps if step.head == "Inverse" for factor in _factors(step.arguments[0])]
    arguments = (factor.arguments[0] for factor in divisors if factor.head == "Log")
    vanishing = [
        *(factor.value for factor in divisors if factor.head == "function"),
        *(argument.value - 1 for argument in arguments if argument.head == "function"),
    ]
    return _zeros_and_poles(vanishing).union(*(function.denominator for function in orders))


def _zeros_and_poles(functions: Iterable[Algebraic]) -> frozenset[int]:
    leading = [function.leading() for function in functions if function]
    return frozenset(factor for f in leading for side in (f, f.inverse()) for factor in side.denominator)


def has_unknown_singularities(term: Term) -> bool:
    """Whether a divisor, or the argument of a logarithm or power, may vanish where no exact function does."""
    varying = holding(steps_of([term]), varies)
    arguments = (step.arguments[0] for step in varying if step.head in ("Inverse", "Log", "Power"))
    factors = (factor for argument in arguments for factor in _factors(argument) if factor in varying)
    return any(factor.head not in ("function", "Exp", "Power") for factor in factors) or any(
        step.head == "PolyLog" and step.arguments[0].head != "function" for step in varying
    )


def _factors(term: Term) -> Iterator[Term]:
    """The terms that a term is a product of, apart from conjugates and inverses."""
    seen, pending = set(), [term]
    while pending:
        if (term := pending.pop()) not in seen:
            seen.add(term)
            if term.head in ("Times", "Conjugate", "Start", "Inverse"):
                pending += term.arguments
            else:
                yield term
