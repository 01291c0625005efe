"""Large systems in the cache, as they were set up, which each worker and each later command would redo."""

import copyreg
import hashlib
import io
import pickle
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

import flint
from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from gridder.algebra.ball_pickle import REDUCERS
from gridder.cache import drop_old_entries, read_entry, write_entry
from gridder.reading.node import Node
from gridder.systems.model import SystemModel

_SIZES = range(20_000, 20_000_000)
"""Of the sources that are worth keeping, in characters."""
_FOLDER, _MOST_KEPT = "systems", 32
_PACKAGE = Path(__file__).parent.parent.parent


def kept_or_built(
    source: str,
    document: Node | None,
    build: Callable[[], SystemModel],
    check: Callable[[SystemModel], None] | None,
) -> SystemModel:
    """The system of a source. One that draws a warning or fails its ``check`` is never kept.

    Messages name places in the ``document``, so a system that was read from another one does not serve.
    """
    if len(source) not in _SIZES:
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


@cache
def _reader() -> bytes:
    """What tells the code that sets up a system from any other."""
    digest = hashlib.sha256(f"{sys.implementation.cache_tag} {flint.__version__}".encode())
    for layer in ("reading", "algebra", "systems"):
        for path in sorted((_PACKAGE / layer).rglob("*.py")):
            digest.update(path.read_bytes())
    return digest.digest()


def _ring(names: tuple[str, ...], ordering: Any) -> fmpq_mpoly_ctx:
    return fmpq_mpoly_ctx.get(names, ordering)


def _polynomial(
    ring: fmpq_mpoly_ctx, powers: list[tuple[int, ...]], parts: list[tuple[int, int]]
) -> fmpq_mpoly:
    return ring.from_dict({key: fmpq(*part) for key, part in zip(powers, parts, strict=True)})


def _terms(polynomial: fmpq_mpoly) -> tuple[Any, ...]:
    powers = [tuple(map(int, monomial)) for monomial in polynomial.monoms()]
    return polynomial.context(), powers, [(int(c.p), int(c.q)) for c in polynomial.coeffs()]


_REDUCERS: dict[type, Callable[[Any], Any]] = {
    fmpq_mpoly_ctx: lambda ring: (_ring, (ring.names(), ring.ordering().value)),
    fmpq_mpoly: lambda polynomial: (_polynomial, _terms(polynomial)),
}
