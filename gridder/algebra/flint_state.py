"""The state that python-flint keeps for the whole process: its precision, and the length of its series."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np
from flint import acb, acb_poly, acb_series, ctx

from gridder.forks import fork_safe_lock

_LOCK = fork_safe_lock()


@contextmanager
def one_at_a_time() -> Iterator[None]:
    """Let threads take turns: flint's precision and the kernel's workspaces belong to the process.

    A fork takes its turn too, so the child finds both in order.

    Overflows in an attempt are expected and dealt with, so NumPy is told not to warn of them.
    """
    with _LOCK, np.errstate(all="ignore"):
        yield


def analytic(
    function: Callable[[acb_series], acb_series], terms: acb_poly | list[acb], length: int
) -> acb_poly:
    """The first ``length`` Taylor coefficients of a function of a power series."""
    # Flint silently cuts every series off at its cap.
    previous, ctx.cap = ctx.cap, length
    try:
        return acb_poly(function(acb_series(acb_poly(terms).truncate(length), prec=length)).coeffs())
    finally:
        ctx.cap = previous
