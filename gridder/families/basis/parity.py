"""The parities of functions and masters: how they change sign with the square roots."""

from collections import defaultdict
from collections.abc import Sequence

from gridder.algebra.functions import Algebraic, Combination, Field

Parity = frozenset[str]
"""The names of the roots in a product. ``I`` counts as the root of -1."""


def root_product(field: Field, parity: Parity) -> Algebraic:
    product = field.constant(1)
    for name in parity:
        product *= field.symbol(name)
    return product


def split_by_parity(function: Algebraic) -> dict[Parity, Algebraic]:
    """The rational coefficient of each product of roots in a function."""
    field = function.field
    parts = {Parity(): function.numerator}
    for index in field.squares:
        if function.numerator.degrees()[index] > 0:
            halves = {}
            for parity, part in parts.items():
                halves[parity | {field.names[index]}], halves[parity] = divmod(part, field.generators[index])
            parts = {parity: part for parity, part in halves.items() if not part.is_zero()}
    return {
        parity: Algebraic(field, part, function.denominator).cancelled() for parity, part in parts.items()
    }


def master_parities(field: Field, basis: Sequence[Combination]) -> tuple[frozenset[int], ...] | None:
    """The roots that multiply each element of a basis, or None if some element mixes several products."""
    found: dict[int, set[Parity]] = defaultdict(set)
    for index, combination in enumerate(basis):
        for coefficient in combination.values():
            found[index] |= {parity - {"I"} for parity in split_by_parity(coefficient)}
    if any(len(parities) != 1 for parities in found.values()):
        return None
    return tuple(frozenset(map(field.roots.index, parities.pop())) for parities in found.values())
