"""Numba compilation with a cache that never goes stale and needs no writable install."""

import hashlib
import inspect
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numba

from gridder.cache import cache_folder


def jit(**options: Any) -> Callable[[Callable[..., Any]], Any]:
    """``numba.njit``, cached under the hash of all sources in the function's folder.

    Numba itself would keep a stale caller when a callee in another file changes.
    """

    def decorate(function: Callable[..., Any]) -> Any:
        compiled = numba.njit(**{"error_model": "numpy", "nogil": True, **options})(function)
        folder = cache_folder()
        if folder is not None and not numba.config.DISABLE_JIT:
            previous = numba.config.CACHE_DIR
            digest = _source_digest(Path(inspect.getfile(function)).parent)
            numba.config.CACHE_DIR = str(folder / "numba" / digest)
            try:
                compiled.enable_caching()
            finally:
                numba.config.CACHE_DIR = previous
        return compiled

    return decorate


@cache
def _source_digest(folder: Path) -> str:
    sources = (path.read_bytes() for path in sorted(folder.glob("*.py")))
    return hashlib.sha256(b"".join(sources)).hexdigest()[:16]
