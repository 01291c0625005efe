"""The accuracy of LINE's stored coefficients.

LINE solves at N values ε = h·(101, 102, ...) and passes a Laurent polynomial through them. The one through
N - 1 of them has errors that are larger by about 1/ε, so the difference of the two bounds LINE's own.
"""

import math
from collections.abc import Sequence

from flint import acb, acb_mat, arb, ctx, fmpz_mat

_FIRST_NODE = 101
_MARGIN = 1
"""The digits that are trusted fall short by this margin of those that the two fits share."""


def measured_places(
    samples: Sequence[Sequence[acb]], stored: Sequence[Sequence[acb]], lowest: int
) -> list[list[float]] | None:
    """The right decimal places of each stored[master][order], from samples[node][master].

    Where the stored numbers are not the fit to these samples, that shows as few places, or as None.
    """
    count = len(stored[0])
    if len(samples) < count + 2 or count <= 1 - lowest:
        return None
    full, shorter = (_fit(part, lowest) for part in (samples, samples[:-1]))
    # The fit in the nodes' numbers has the coefficients c_k·h^k.
    largest = max(range(len(stored)), key=lambda master: abs(stored[master][1 - lowest]).mid())
    step = full[1 - lowest, largest] / stored[largest][1 - lowest]
    if not step.is_finite() or step.contains(0):
        return None
    places = []
    for master, coefficients in enumerate(stored):
        scales = [step ** -(lowest + k) for k in range(count)]
        gaps = [abs((full[k, master] - shorter[k, master]) * scales[k]).upper() for k in range(count)]
        misses = [abs(full[k, master] * scales[k] - coefficients[k]).upper() for k in range(count)]
        places.append([_places(gap + miss) - _MARGIN for gap, miss in zip(gaps, misses, strict=True)])
    return places


def _fit(samples: Sequence[Sequence[acb]], lowest: int) -> acb_mat:
    nodes = range(_FIRST_NODE, _FIRST_NODE + len(samples))
    powers = fmpz_mat([[node**k for k in range(len(nodes))] for node in nodes])
    values = acb_mat(
        [[value * node**-lowest for value in row] for node, row in zip(nodes, samples, strict=True)]
    )
    return acb_mat(powers.inv()) * values


def _places(error: arb) -> float:
    with ctx.workprec(53):
        return math.inf if error.is_zero() else -float(error.log_base(10))
