"""First states in the cache. The way from a singular boundary may take ten times as long as a point does."""

import math
import time
from collections.abc import Callable

from gridder.cache import Cache
from gridder.solver.contour.precision import Precision
from gridder.solver.contour.state import State
from gridder.systems.files.load import is_as_loaded
from gridder.systems.model import SystemModel

_STATES = Cache("states")
_LEAST_SECONDS = 1.0
"""A state is worth keeping if it took this long."""


def kept_or_computed(
    system: SystemModel, counts: tuple[int, ...], precision: Precision, compute: Callable[[], State]
) -> State:
    """The first state of a system, with the same bits whether it was kept or is computed now."""
    if not is_as_loaded(system):
        return compute()
    key = system.digest, counts, precision, precision.limbs
    if (data := _STATES.read(key)) is None:
        begin, state = time.process_time(), compute()
        if math.isnan(state.scale):
            return state
        data = state.to_bytes()
        if time.process_time() - begin > _LEAST_SECONDS:
            _STATES.write(key, data)
    return State.from_bytes(data)
