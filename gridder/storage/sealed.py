"""A sealed record proves its own integrity. It is a digest, a line of JSON, and then any bytes."""

import hashlib
import json
from collections.abc import Mapping
from typing import Any, NamedTuple


class Record(NamedTuple):
    facts: dict[str, Any]
    payload: bytes


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def seal(facts: Mapping[str, Any], payload: bytes = b"") -> bytes:
    body = json.dumps(facts, sort_keys=True).encode() + b"\n" + payload
    return digest(body).encode() + b"\n" + body


def unseal(data: bytes | None) -> Record | None:
    """The record, or None if it is absent or damaged."""
    claimed, _, body = (data or b"").partition(b"\n")
    if claimed != digest(body).encode():
        return None
    facts, _, payload = body.partition(b"\n")
    return Record(json.loads(facts), payload)
