"""Large systems in the cache, as they were set up, which each worker and each later command would redo."""

import hashlib
import pickle
from collections.abc import Callable

from gridder.algebra.flint_pickle import allow_pickling
from gridder.cache import Cache
from gridder.reading.node import Node
from gridder.systems.model import SystemModel

KEPT_SIZES = range(20_000, 20_000_000)
"""The lengths, in characters, of the sources whose systems are worth keeping."""
_SYSTEMS = Cache("systems")

allow_pickling()


def kept_or_built(
    source: str,
    document: Node | None,
    build: Callable[[], SystemModel],
    check: Callable[[SystemModel], None] | None,
) -> SystemModel:
    """The system of a source. One that fails its ``check`` is never kept.

    Messages name places in the ``document``, so a system that was read from another one does not serve.
    """
    if len(source) not in KEPT_SIZES:
        system = build()
        if check:
            check(system)
        return system
    key = _digest(source.encode())
    origin = _digest(pickle.dumps((document, check is None))).encode() if document else b""
    if (entry := _SYSTEMS.read(key)) and entry.startswith(origin):
        return _unpacked(entry.partition(b"\n")[2], source)
    system = build()
    packed = _packed(system) if type(system) is SystemModel else None
    if check:
        check(system)
    if packed:
        _SYSTEMS.write(key, origin + b"\n" + packed)
    return system


def _packed(system: SystemModel) -> bytes | None:
    """Pickle a system before any use adds factors to its field: their order fixes the last bits."""
    derivatives = system.letter_derivatives
    fields = {name: getattr(system, name) for name in system.__dataclass_fields__ if name != "source"}
    try:
        return pickle.dumps((fields, derivatives))
    except RecursionError:  # A boundary keeps its expressions, which may be nested very deeply.
        return None


def _unpacked(packed: bytes, source: str) -> SystemModel:
    fields, derivatives = pickle.loads(packed)
    system = SystemModel(**fields, source=source)
    vars(system)["letter_derivatives"] = derivatives
    return system


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()
