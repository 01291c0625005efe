"""Compiled functions that Python calls, with arrays, numbers and tuples of them."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import llvmlite
import numpy as np

from gridder.forks import fork_safe_lock
from gridder.jit.fingerprint import fingerprint
from gridder.jit.machine import DONE, load, processor, target_machine
from gridder.jit.routines import COMPILED, COMPILING, Routine
from gridder.progress import stage

_PREPARING = fork_safe_lock()


class NotCompiled(LookupError):
    """A kernel is not in the cache, and may not be compiled now."""


class Kernel(Routine):
    """Compiled for each kind of arguments at its first call, or loaded from the cache."""

    may_compile = True

    def __init__(self, function: Callable[..., None]) -> None:
        super().__init__(function)
        self._versions: list[tuple[Callable[..., int], tuple[type, ...]]] = []
        self._entries: dict[str, Callable[..., int]] = {}

    def __call__(self, *arguments: Any) -> None:
        for entry, classes in self._versions:
            if entry(arguments, classes) == DONE:
                return
        with _PREPARING:
            if (kind := _kind_of(arguments)) not in self._entries:
                self._entries[kind] = load(self._object_code(kind, arguments))
            entry, classes = self._entries[kind], tuple(classes_in(arguments))
            self._versions = [*self._versions, (entry, classes)]
        status = entry(arguments, classes)
        assert status == DONE

    def _object_code(self, kind: str, arguments: tuple[Any, ...]) -> bytes:
        key = fingerprint(self, kind, processor(), llvmlite.__version__)
        name = f"compiled/{processor()[1]}/{self.function.__name__}-{key}"
        if (code := COMPILED.read(name)) is None:
            if not self.may_compile:
                raise NotCompiled(name)
            with stage(COMPILING):
                from gridder.jit.entry import optimised

                COMPILED.write(name, code := target_machine().emit_object(optimised(self, arguments)))
        return code


kernel = Kernel


@contextmanager
def cached_only() -> Iterator[None]:
    """Within this, a kernel that would have to be compiled raises NotCompiled."""
    Kernel.may_compile = False
    try:
        yield
    finally:
        Kernel.may_compile = True


def classes_in(values: tuple[Any, ...]) -> Iterator[type]:
    """That of each value, followed by those of its items or its dtype."""
    for value in values:
        yield type(value)
        if isinstance(value, np.ndarray):
            yield type(value.dtype)
        elif isinstance(value, tuple):
            yield from classes_in(value)


def _kind_of(value: Any) -> str:
    """All about a value that the compiled code depends on."""
    if isinstance(value, np.ndarray):
        if not value.flags.c_contiguous:
            raise TypeError("a kernel takes only contiguous arrays")
        return f"{value.dtype.str} {value.ndim}"
    if isinstance(value, tuple):
        return f"{getattr(value, '_fields', '')}({', '.join(map(_kind_of, value))})"
    return type(value.item() if isinstance(value, np.generic) else value).__name__
