"""Large systems in the cache, as they were set up, which each worker and each later command would redo."""

import copyreg
import hashlib
import io
import math
import pickle
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import flint
from flint import fmpq_mpoly, fmpq_mpoly_ctx

from gridder.algebra.ball_pickle import REDUCERS
from gridder.cache import code_digest, drop_old_entries, read_entry, write_entry
from gridder.reading.document import KEPT_SIZES
from gridder.reading.node import Node
from gridder.systems.model import SystemModel

_FOLDER, _MOST_KEPT = "systems", 32


def kept_or_built(
    source: str,
    document: Node | None,
    build: Callable[[], SystemModel],
    check: Callable[[SystemModel], None] | None,
) -> SystemModel:
    """The system of a source. One that draws a warning or fails its ``check`` is never kept.

    Messages name places in the ``document``, so a system that was read from another one does not serve.
    """
    if len(source) not in KEPT_SIZES:
        system = build()
        if check:
            check(system)
        return system
    name = f"{_FOLDER}/{_digest(_reader() + source.encode())}"
    origin = _digest(pickle.dumps((document, check is None))).encode() if document else b""
    if (entry := read_entry(name)) and entry.startswith(origin):
        return _unpacked(entry.partition(b"\n")[2], source)
    with _noting_warnings() as doubts:
        system = build()
    packed = _packed(system) if type(system) is SystemModel else None
    if check:
        check(system)
    if packed and not doubts:
        write_entry(name, origin + b"\n" + packed)
        drop_old_entries(_FOLDER, _MOST_KEPT)
    return system


@contextmanager
def _noting_warnings() -> Iterator[list[warnings.WarningMessage]]:
    """They are still given, at the end."""
    try:
        with warnings.catch_warnings(record=True, action="always") as noted:
            yield noted
    finally:
        for each in noted:
            warnings.warn_explicit(each.message, each.category, each.filename, each.lineno)


def _packed(system: SystemModel) -> bytes | None:
    """Taken before any use adds factors to the field, since their order fixes the last bits of results."""
    derivatives = system.letter_derivatives
    fields = {name: getattr(system, name) for name in system.__dataclass_fields__ if name != "source"}
    pickler = pickle.Pickler(file := io.BytesIO())
    pickler.dispatch_table = {**copyreg.dispatch_table, **REDUCERS, **_REDUCERS}
    try:
        pickler.dump((fields, derivatives))
    except RecursionError:  # A boundary keeps its expressions, which may be nested very deeply.
        return None
    return file.getvalue()


def _unpacked(packed: bytes, source: str) -> SystemModel:
    fields, derivatives = pickle.loads(packed)
    system = SystemModel(**fields, source=source)
    vars(system)["letter_derivatives"] = derivatives
    return system


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def _reader() -> bytes:
    """What tells the code that sets up a system from any other."""
    return " ".join([flint.__version__, *map(code_digest, ("reading", "algebra", "systems"))]).encode()


def _ring(names: tuple[str, ...], ordering: Any) -> fmpq_mpoly_ctx:
    return fmpq_mpoly_ctx.get(names, ordering)


def _polynomial(ring: fmpq_mpoly_ctx, numerators: dict[tuple[int, ...], int], denominator: int) -> fmpq_mpoly:
    return ring.from_dict(numerators) / denominator


def _terms(polynomial: fmpq_mpoly) -> tuple[Any, ...]:
    """With whole coefficients, which load several times as fast as fractions do."""
    denominator = math.lcm(*(int(c.q) for c in polynomial.coeffs()))
    numerators = {tuple(map(int, powers)): int((c * denominator).p) for powers, c in polynomial.terms()}
    return polynomial.context(), numerators, denominator


_REDUCERS: dict[type, Callable[[Any], Any]] = {
    fmpq_mpoly_ctx: lambda ring: (_ring, (ring.names(), ring.ordering().value)),
    fmpq_mpoly: lambda polynomial: (_polynomial, _terms(polynomial)),
}
