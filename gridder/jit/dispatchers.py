"""Numba compilation with a cache that never goes stale, heals itself and needs no writable install.

Numba's own cache numbers its files through an index, which two processes that save at once can corrupt. It
also keeps a stale caller when a callee in another file changes.
"""

import itertools
import os
import pickle
import secrets
import sys
from collections.abc import Callable
from typing import Any

import llvmlite
import numba
import numpy as np
from llvmlite.binding import ffi
from numba.core import bytecode, caching, compiler, compiler_lock, serialize, types
from numba.core.runtime import rtsys

from gridder.forks import pause_for_forks
from gridder.jit.fingerprint import fingerprint
from gridder.jit.routines import COMPILED, COMPILING
from gridder.progress import stage

_VERSIONS = (
    sys.implementation.cache_tag,
    sys.abiflags,
    numba.__version__,
    llvmlite.__version__,
    np.__version__,
)
_SETTINGS = ("BOUNDSCHECK", "DEBUGINFO_DEFAULT", "LOOP_VECTORIZE", "OPT", "SLP_VECTORIZE")
"""Those of Numba's that change the code."""


def cached_dispatcher(function: Callable[..., Any], options: dict[str, Any]) -> Any:
    compiled = numba.njit(**{"error_model": "numpy", "nogil": True, **options})(function)
    if not numba.config.DISABLE_JIT:
        compiled._cache = _Cache(compiled)
        compiled._compiler.compile = stage(COMPILING)(compiled._compiler.compile)
    return compiled


class _Cache(caching.NullCache):
    """One entry for each function, signature and kind of processor."""

    def __init__(self, compiled: Any) -> None:
        self._compiled = compiled

    def load_overload(self, signature: Any, context: Any) -> Any:
        # Numba would also load all that it needs to compile, which takes a third of a second.
        rtsys.initialize(context)
        data = COMPILED.read(self._entry(signature))
        return None if data is None else compiler.CompileResult._rebuild(context, *pickle.loads(data))

    def save_overload(self, signature: Any, result: Any) -> None:
        if not result.library.has_dynamic_globals:  # addresses hold in this process alone
            COMPILED.write(self._entry(signature), serialize.dumps(result._reduce()))

    def _entry(self, signature: Any) -> str:
        triple, processor, features = self._compiled.targetctx.codegen().magic_tuple()
        settings = [getattr(numba.config, name, None) for name in _SETTINGS]
        key = fingerprint(self._compiled, _spelt_out(signature), triple, features, _VERSIONS, settings)
        return f"compiled/{processor or 'generic'}/{self._compiled.__name__}-{key}"


def _spelt_out(kind: Any) -> Any:
    """The name of a type leaves out the fields of its named tuples, whose order matters."""
    if isinstance(kind, tuple | types.BaseTuple):
        return getattr(kind, "instance_class", None), [_spelt_out(part) for part in kind]
    return str(kind)


def _number_symbols_apart() -> None:
    """Numba tells functions of one name apart by a counter, and code of many processes is linked together."""
    bytecode.FunctionIdentity._unique_ids = itertools.count(secrets.randbits(48))


def _pause_compiler() -> None:
    """A fork waits for the compiler, whose state in the middle of a function is of no use to the child."""
    compiler_lock.global_compiler_lock.acquire()
    ffi.lib._lock.__enter__()


def _resume_compiler() -> None:
    ffi.lib._lock.__exit__(None, None, None)
    compiler_lock.global_compiler_lock.release()


_number_symbols_apart()
pause_for_forks(_pause_compiler, _resume_compiler)
os.register_at_fork(after_in_child=_number_symbols_apart)
