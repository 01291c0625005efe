"""Parsed expressions as Σ coefficient·unknown, where the coefficients stay expressions."""

from collections.abc import Callable, Hashable, Iterable
from typing import TypeVar

from gridder.reading.syntax import Call, ExpressionError, Tree, fold, walk

Unknown = TypeVar("Unknown", bound=Hashable)


def linear_form(tree: Tree, unknown_of: Callable[[Tree], Unknown | None]) -> dict[Unknown | None, Tree]:
    """The coefficient of each unknown in an expression. The key None holds what has no unknown."""

    def leaf(part: Tree) -> dict[Unknown | None, Tree]:
        if (unknown := unknown_of(part)) is not None:
            return {unknown: 1}
        if any(unknown_of(inner) is not None for inner in walk(part)):
            raise ExpressionError("this is not linear: an integral stands inside a function")
        return {None: part}

    def combine(call: Call, forms: list[dict[Unknown | None, Tree]]) -> dict[Unknown | None, Tree]:
        holding = [form for form in forms if list(form) != [None]]
        if not holding:
            return {None: call}
        if call.head == "Plus":
            return summed(item for form in forms for item in form.items())
        if call.head == "Power" or len(holding) > 1:
            raise ExpressionError("this is not linear: it has a power or a product of integrals")
        factors = [form[None] for form in forms if form is not holding[0]]
        return {key: times(*factors, coefficient) for key, coefficient in holding[0].items()}

    return {key: coefficient for key, coefficient in fold(tree, leaf, combine).items() if coefficient != 0}


def summed(terms: Iterable[tuple[Unknown, Tree]]) -> dict[Unknown, Tree]:
    parts: dict[Unknown, list[Tree]] = {}
    for key, coefficient in terms:
        parts.setdefault(key, []).append(coefficient)
    kept = {key: [part for part in own if part != 0] or [0] for key, own in parts.items()}
    return {key: own[0] if len(own) == 1 else Call("Plus", tuple(own)) for key, own in kept.items()}


def times(*factors: Tree) -> Tree:
    if any(factor == 0 for factor in factors):
        return 0
    kept = tuple(factor for factor in factors if factor != 1)
    return Call("Times", kept) if len(kept) > 1 else kept[0] if kept else 1


def reciprocal(tree: Tree) -> Tree:
    """The reciprocal, factor by factor, so that no product is expanded and factorised again."""
    if type(tree) is Call and tree.head == "Times":
        return times(*map(reciprocal, tree.arguments))
    return tree if tree in (1, -1) else Call("Power", (tree, -1))
