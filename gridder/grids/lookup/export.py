"""Write a grid as one file for the C reader. docs/generators.md describes the format."""

import json
import math
import os
import struct
import zlib
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from gridder.errors import InputError, PrecisionError
from gridder.grids.lookup.interpolator import Interpolator
from gridder.grids.lookup.patches import TRUNCATION_SHARE
from gridder.grids.store.coordinates import Terms
from gridder.reading.numbers import real_number
from gridder.reading.targets import FileKind, checked_target
from gridder.storage.location import Location

MAGIC = b"\x89GRIDDER"
FORMAT = 2
MAX_INVARIANTS = 32
MAX_POWER = 255


def is_exported(path: str) -> bool:
    if not os.path.isfile(path):
        return False
    with open(path, "rb") as file:
        return file.read(len(MAGIC)) == MAGIC


def tolerance_of(interpolator: Interpolator, asked: float | str | None) -> float:
    if asked is None:
        return interpolator.packer.tolerance
    number = real_number(asked, "the tolerance")
    return float(number) if abs(number) < 1 else 1.0


def export(interpolator: Interpolator, path: Path, tolerance: float) -> None:
    """Write the file beside its place and rename it, so that a job which maps an older one is safe."""
    own = interpolator.packer.tolerance
    if not own <= tolerance < 1:
        raise InputError(f"the tolerance must be at least the grid's own, {own:g}, and below 1")
    path = checked_target(path, FileKind("exported grid", lambda old: is_exported(str(old))))
    spare = (tolerance - _tolerance_met(interpolator, tolerance)) / 2
    description, path = _description(interpolator, tolerance), path.resolve()
    with Location(path.parent).writing(path.name) as file:
        file.write(MAGIC + struct.pack("<II", FORMAT, 0))
        checksum = 0
        for piece in _pieces(interpolator, description, spare, start=file.tell()):
            file.write(piece)
            checksum = zlib.crc32(piece, checksum)
        file.seek(len(MAGIC) + 4, os.SEEK_SET)
        file.write(struct.pack("<I", checksum))


def _tolerance_met(interpolator: Interpolator, asked: float) -> float:
    """The tolerance that the selection meets on the whole grid. One that is looser than asked is refused."""
    packer = interpolator.packer
    worst = max(packer.misses(range(math.prod(interpolator.geometry.shape))), default=None)
    if worst is None:
        return packer.tolerance
    met = worst.error + TRUNCATION_SHARE * packer.tolerance
    if met > asked:
        enough = 10.0 ** math.ceil(math.log10(met)) if met < 1 else 1
        raise PrecisionError(
            f"{packer.stored.location} misses the tolerance {asked:g} {worst.text}"
            + f", or export it with the tolerance {enough:g}" * (enough < 1)
        )
    return met


def _pieces(interpolator: Interpolator, description: bytes, spare: float, start: int) -> Iterator[bytes]:
    """The bytes that follow the checksum. One patch is in memory at a time."""
    yield description
    position = start + len(description)
    extents = np.zeros((math.prod(interpolator.geometry.shape), 2), "<u8")
    for patch, packed in interpolator.packer.packed(range(len(extents)), spare):
        extents[patch] = position, len(packed)
        position += len(packed)
        yield packed
    yield extents.tobytes()
    yield _numbers(position + extents.nbytes + 8)


def _description(interpolator: Interpolator, tolerance: float) -> bytes:
    geometry, mapping, stored = interpolator.geometry, interpolator.map, interpolator.packer.stored
    if len(mapping.variables) > MAX_INVARIANTS:
        raise InputError(f"an exported grid has at most {MAX_INVARIANTS} invariants")
    origin = {"system": stored.system_name, "system_hash": stored.system_hash, "card": stored.card_text}
    lists = geometry.names, mapping.variables, interpolator.integrals, interpolator.orders
    parts = [
        _numbers(*map(len, lists), mapping.inverse is not None, geometry.rows),
        struct.pack("<d", tolerance),
        _numbers(*interpolator.orders),
        *map(_text, (json.dumps(origin), *geometry.names, *mapping.variables, *interpolator.integrals)),
    ]
    for panels in np.split(geometry.panels, geometry.starts[1:-1]):
        parts += [_numbers(len(panels)), panels.tobytes()]
    for ratio in (*mapping.forward, *mapping.inverse) if mapping.inverse else ():
        parts += [_polynomial(ratio.numerator), _polynomial(ratio.denominator)]
    return b"".join(parts)


def _numbers(*numbers: int) -> bytes:
    return struct.pack(f"<{len(numbers)}q", *numbers)


def _text(text: str) -> bytes:
    encoded = text.encode()
    encoded += bytes(8 - len(encoded) % 8)
    return _numbers(len(encoded)) + encoded


def _polynomial(terms: Terms) -> bytes:
    if any(power > MAX_POWER for _, powers in terms for power in powers):
        raise InputError(f"the map of an exported grid has powers of at most {MAX_POWER}")
    packed = (struct.pack(f"<d{MAX_INVARIANTS}s", number, bytes(powers)) for number, powers in terms)
    return _numbers(len(terms)) + b"".join(packed)
