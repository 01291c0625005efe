"""YAML and JSON documents as nodes. Long ones are kept in the cache, as parsing them outlasts a transport."""

import hashlib
import os
import pickle

from gridder.cache import code_digest, drop_old_entries, read_entry, write_entry
from gridder.forks import LOADING
from gridder.reading.node import Node
from gridder.reading.text import read_text

KEPT_SIZES = range(20_000, 20_000_000)
"""Of the texts that are worth keeping, in characters."""
_FOLDER, _MOST_KEPT = "documents", 64


def load_document(path: str | os.PathLike[str]) -> Node:
    return parse_document(read_text(path), str(path))


def parse_document(text: str, name: str) -> Node:
    if len(text) not in KEPT_SIZES:
        return _parsed(text, name)
    key = f"{code_digest('reading')} {name!r} {text}".encode(errors="surrogatepass")
    entry = f"{_FOLDER}/{hashlib.sha256(key).hexdigest()}"
    if (packed := read_entry(entry)) is None:
        write_entry(entry, packed := pickle.dumps(_parsed(text, name)))
        drop_old_entries(_FOLDER, _MOST_KEPT)
    # Also the first time: a system is kept under its document's pickle, which shows what strings are shared.
    document: Node = pickle.loads(packed)
    return document


def _parsed(text: str, name: str) -> Node:
    with LOADING:
        from gridder.reading.yaml_nodes import nodes_of

    return nodes_of(text, name)
