"""The orders in ε that each step of a ``Term`` has, and those that are needed of it.

A product that starts at ε^v needs, for ε^(v + n), the first n + 1 orders of each factor. So does a quotient.
Integrals only bound their first order from below. A divisor's true one has to be found by evaluating it.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from typing import TypeAlias

from gridder.algebra.functions import Combination
from gridder.algebra.terms import Output, Term, holding, rebuilt, steps_of, terms_among
from gridder.errors import InputError
from gridder.reading import limits

Lowest: TypeAlias = Callable[[Combination], int]
"""A function that gives the first order that a linear combination can have."""
Leading: TypeAlias = Callable[[Mapping[str, Term], range], Sequence[int | None]]
"""A function that evaluates terms at some orders, and gives the first at which each is not zero."""

_DEPTHS = (0, 2, 8)
"""A divisor is evaluated through so many orders beyond ε⁰, and else counts as zero."""


def lowest_of_masters(combination: Combination) -> int:
    """The first order of a combination of masters, which start at ε⁰."""
    return min((c.eps_valuation() for c in combination.values() if c), default=0)


def first_orders(steps: Sequence[Term], lowest: Lowest) -> dict[Term, int]:
    """The first order that each step can have. A divisor that is not ``settled`` is taken to have no pole."""
    first: dict[Term, int] = {}
    for step in steps:
        below = [first[argument] for argument in step.arguments]
        match step.head:
            case "linear":
                first[step] = lowest(step.value)
            case "function":
                first[step] = step.value.eps_valuation() if step.value else 0
            case "constant":
                first[step] = step.value.lowest
            case "Plus" | "Conjugate" | "Re":
                first[step] = min(below)
            case "Times":
                first[step] = sum(below)
            case "Start":
                first[step] = max(*below, 0 if step.value is None else step.value)
            case "Inverse":
                first[step] = -below[0]
            case "Power":
                first[step] = int((step.value * below[0]).floor())
            case _:
                first[step] = 0
        if step.arguments and abs(first[step]) > limits.EPS_POWER:
            raise InputError(
                f"a product may start at eps^{first[step]}, beyond the limit of {limits.EPS_POWER}"
            )
    return first


def first_order(output: Output, lowest: Lowest = lowest_of_masters) -> int:
    return first_orders(steps_of([output]), lowest)[output] if isinstance(output, Term) else lowest(output)


def with_new_poles(
    orders: Sequence[int], before: Mapping[str, Output], after: Mapping[str, Output]
) -> Sequence[int]:
    """Default orders for ``settled`` outputs. If they held every pole before, they still do."""
    assumed, first = (
        min(map(first_order, terms_among(each).values()), default=min(orders)) for each in (before, after)
    )
    return [*range(first, min(orders)), *orders] if min(orders) <= assumed else orders


def last_orders(
    steps: Sequence[Term], first: Mapping[Term, int], terms: Iterable[Term], highest: int
) -> dict[Term, int]:
    """The last order that is needed of each step, for the terms through ε^highest. Some need none."""
    last = dict.fromkeys(terms, highest)
    for step in reversed(steps):
        if step not in last or (more := last[step] - first[step]) < 0:
            continue
        for index, argument in enumerate(step.arguments):
            is_factor = step.head in ("Times", "Inverse") or (step.head, index) == ("Power", 0)
            is_exponent = (step.head, index) == ("Power", 1)
            needed = first[argument] + more if is_factor else more if is_exponent else last[step]
            last[argument] = max(last.get(argument, needed), needed)
    return {step: last[step] for step in steps if last.get(step, first[step] - 1) >= first[step]}


def has_known_start(term: Term) -> bool:
    """Whether the first order that a term can have is one that it does have."""
    pending, seen = [term], set()
    while pending:
        if (step := pending.pop()).head in ("linear", "Plus", "Re"):
            return False
        if step.head == "Log" and not _is_generic(step.arguments[0]):
            return False
        if step.head in ("Times", "Conjugate") and step not in seen:
            seen.add(step)
            pending += step.arguments
    return True


def _is_generic(argument: Term) -> bool:
    """Whether the logarithm of an argument surely has an order ε⁰."""
    return argument.head == "function" and argument.value.leading() != 1


def settled(
    outputs: Mapping[str, Output],
    lowest: Lowest,
    leading: Leading,
    is_cheap: Callable[[Term], bool] = lambda _: False,
) -> dict[str, Output]:
    """The outputs with the true first order of each divisor, and of the factors that are cheap to evaluate.

    A factor whose poles cancel asks for fewer orders of the others.
    """
    terms = terms_among(outputs)
    while divisors := _open_starts(terms):
        found: dict[Term, int] = {}
        for depth in _DEPTHS:
            found |= _starts([step for step in divisors if step not in found], lowest, leading, depth)
        for step in (step for step in divisors if step not in found):
            name = next(name for name, term in terms.items() if step in steps_of([term]))
            raise InputError(f"{name} divides by zero, or holds a logarithm or a power of zero")
        terms = _with_starts(terms, found)
    factors = [*filter(is_cheap, _loose_factors(terms, lowest))]
    with suppress(InputError):  # A factor's first order only saves work.
        terms = _with_starts(terms, _starts(factors, lowest, leading, 0))
    return {**outputs, **terms}


def _with_starts(terms: Mapping[str, Term], starts: Mapping[Term, int]) -> dict[str, Term]:
    def change(step: Term, copy: Term) -> Term:
        if step not in starts:
            return copy
        return Term("Start", copy.arguments if copy.head == "Start" else (copy,), starts[step])

    images = rebuilt(terms.values(), change)
    return {name: images[term] for name, term in terms.items()}


def _open_starts(terms: Mapping[str, Term]) -> list[Term]:
    """The starts that are not known, and hold no other such."""
    steps = steps_of(terms.values())
    unsettled = holding(steps, lambda step: step.head == "Start" and step.value is None)
    return [step for step in steps if step in unsettled and unsettled.isdisjoint(step.arguments)]


def _loose_factors(terms: Mapping[str, Term], lowest: Lowest) -> list[Term]:
    """The factors beside an integral that may have poles. Only in analytic ones do they cancel everywhere."""
    steps = steps_of(terms.values())
    first = first_orders(steps, lowest)
    with_integrals = holding(steps, lambda step: step.head == "linear")
    conjugated = holding(steps, lambda step: step.head in ("Conjugate", "Re"))
    pending = [
        factor
        for step in steps
        if step.head == "Times" and sum(factor in with_integrals for factor in step.arguments) > 1
        for factor in step.arguments
    ]
    factors = dict.fromkeys(pending)
    for step in reversed(steps):
        if step in factors and step in conjugated:
            factors |= dict.fromkeys(step.arguments)
    return [f for f in factors if f not in conjugated and first[f] < 0 and not has_known_start(f)]


def _starts(steps: Sequence[Term], lowest: Lowest, leading: Leading, depth: int) -> dict[Term, int]:
    """The first order of those steps that have one through ε^depth."""
    if not steps:
        return {}
    bare = [step.arguments[0] if step.head == "Start" else step for step in steps]
    firsts = first_orders(steps_of(bare), lowest)
    orders = range(min(firsts[term] for term in bare), max(0, *(firsts[term] for term in bare)) + depth + 1)
    found = leading({f"factor {k + 1}": term for k, term in enumerate(bare)}, orders)
    return {step: order for step, order in zip(steps, found, strict=True) if order is not None}
