"""The number of digits that a boundary has."""

import math

from flint import arb, ctx

from gridder.systems.model import Values

_EXACT_BITS = 4096


def boundary_digits(boundary: Values) -> int | None:
    """The digits of the least accurate master, relative to its largest coefficient. None if all are exact."""
    least = math.inf
    with ctx.workprec(_EXACT_BITS):
        for master in boundary.masters:
            balls = master.coefficients(1 if master.known_orders is None else master.known_orders)
            size = max((abs(ball.mid()).mid() for ball in balls), default=arb(0))
            error = max((ball.rad() for ball in balls), default=arb(0))
            if size > 0 and error > 0:
                least = min(least, float((size / error).log_base(10)))
    return max(round(least), 0) if least < _EXACT_BITS / 4 else None
