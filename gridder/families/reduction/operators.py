"""Sums of the identities with few terms, like the triangle rule, whose vector is a line's own momentum."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
from flint import fmpq, fmpq_mpoly

from gridder.families.finite_fields.modular import residue, times
from gridder.families.propagators.family import Integral
from gridder.families.propagators.identities import CONSTANT

Terms = Mapping[tuple[Integral, int], fmpq_mpoly]
"""An operator has a coefficient for each shift, and for each power a_i or CONSTANT that multiplies it."""

_MULTIPLES = [fmpq(sign * p, q) for sign in (1, -1) for p, q in ((1, 1), (2, 1), (1, 2))]

_COST_OF_DOT, _COST_OF_NUMERATOR, _COST_OF_SEED = 10, 3, 1
"""The costs of terms. One with the power of a numerator is zero on most seeds, and one without a shift
merges with its like."""


def shortened(
    operators: Sequence[Terms], lines: int, value: Callable[[fmpq_mpoly], int], prime: int
) -> list[Terms]:
    """Operators with the same span. A multiple of one is taken from another while that saves terms."""
    places = sorted({place for operator in operators for place in operator})
    costs = np.array([_cost(*place, lines) for place in places])
    rows = np.array([[value(own[place]) if place in own else 0 for place in places] for own in operators])
    multiples = np.array([residue(multiple, prime) for multiple in _MULTIPLES])[:, None]
    scaled, found = times(rows[:, None], multiples, prime), list(operators)
    index = unchanged = 0
    while unchanged < len(found):
        remaining = (scaled != rows[index]) @ costs
        remaining[index] = (rows[index] != 0) @ costs
        other, multiple = np.unravel_index(remaining.argmin(), remaining.shape)
        if remaining[other, multiple] < remaining[index, 0]:
            rows[index] = (rows[index] - scaled[other, multiple]) % prime
            scaled[index], unchanged = times(rows[index], multiples, prime), 0
            own, taken = found[index], found[other]
            present = (places[k] for k in np.flatnonzero(rows[index]))
            found[index] = {p: own.get(p, 0) - _MULTIPLES[multiple] * taken.get(p, 0) for p in present}
        else:
            index, unchanged = (index + 1) % len(found), unchanged + 1
    return found


def _cost(shift: Integral, power: int, lines: int) -> int:
    if power == CONSTANT or not any(shift):
        return _COST_OF_SEED
    return _COST_OF_DOT if power < lines else _COST_OF_NUMERATOR
