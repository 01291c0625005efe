"""First states in the cache. The way from a singular boundary may take ten times as long as a point does."""

import hashlib
import math
import time
from collections.abc import Callable

import flint

from gridder.cache import code_digest, drop_old_entries, read_entry, write_entry
from gridder.solver.contour.precision import Precision
from gridder.solver.contour.state import State
from gridder.systems.files.load import is_as_loaded
from gridder.systems.model import SystemModel

_FOLDER, _MOST_KEPT = "states", 64
_LEAST_SECONDS = 1.0
"""That a state must have taken, to be worth keeping."""
_LAYERS = ("reading", "algebra", "systems", "jit", "solver")


def kept_or_computed(
    system: SystemModel, counts: tuple[int, ...], precision: Precision, compute: Callable[[], State]
) -> State:
    """The same bits either way."""
    if not is_as_loaded(system):
        return compute()
    key = system.digest, counts, precision, precision.limbs, flint.__version__, *map(code_digest, _LAYERS)
    name = f"{_FOLDER}/{hashlib.sha256(repr(key).encode()).hexdigest()}"
    if (data := read_entry(name)) is None:
        begin, state = time.process_time(), compute()
        if math.isnan(state.scale):
            return state
        data = state.to_bytes()
        if time.process_time() - begin > _LEAST_SECONDS:
            write_entry(name, data)
            drop_old_entries(_FOLDER, _MOST_KEPT)
    return State.from_bytes(data)
