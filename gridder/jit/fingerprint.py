"""A digest of all that a function's compiled form depends on: its code, and what that code names, in turn.

It is taken from the objects in memory. So it is the same in every checkout and install, and a file that is
edited while the program runs cannot get old code filed under a new name.
"""

import hashlib
import inspect
import sys
from collections.abc import Iterable, Iterator
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from gridder.jit.routines import Routine

_LIBRARIES = sys.stdlib_module_names | {"flint", "llvmlite", "numba", "numpy"}
"""These are not searched: the caller adds their versions."""


def fingerprint(function: Any, *facts: Any) -> str:
    words = _Walk().describe((function, facts))
    return hashlib.sha256("\0".join(words).encode()).hexdigest()[:32]


class _Walk:
    def __init__(self) -> None:
        self._seen: set[Any] = set()

    def describe(self, value: Any, attributes: Iterable[str] = ()) -> Iterator[str]:
        """Words that tell the value from any other. Of a module, only these ``attributes`` count."""
        if isinstance(value, ModuleType):
            yield value.__name__
            if not _in_library(value.__name__):
                yield from self._named(vars(value), attributes)
        elif isinstance(value, FunctionType | type) or hasattr(value, "__wrapped__"):
            yield from self._definition(value)
        elif isinstance(value, CodeType):
            yield repr((value.co_code, value.co_exceptiontable, value.co_names, value.co_varnames))
            yield repr((value.co_argcount, value.co_kwonlyargcount, value.co_freevars))
            yield from self.describe(value.co_consts)
        elif isinstance(value, np.ndarray):
            yield f"{value.dtype} {value.shape} {hashlib.sha256(value.tobytes()).hexdigest()}"
        elif isinstance(value, dict):
            yield from self.describe(list(value.items()))
        elif isinstance(value, set | frozenset):
            yield from self.describe(sorted(value, key=repr))
        elif isinstance(value, tuple | list):
            yield f"{len(value)} items {getattr(value, '_fields', '')}"
            for item in value:
                yield from self.describe(item, attributes)
        else:
            yield repr(value)

    def _definition(self, value: Any) -> Iterator[str]:
        plain = inspect.unwrap(value)
        module = getattr(plain, "__module__", None) or "builtins"
        yield f"{module}.{getattr(plain, '__qualname__', plain)}"
        if _in_library(module) or value in self._seen:
            return
        self._seen.add(value)
        if isinstance(plain, type):
            yield repr(getattr(plain, "_fields", ()))
            yield from self.describe([each for each in vars(plain).values() if inspect.isfunction(each)])
            yield from self.describe(getattr(plain, "_field_defaults", {}))
            yield from self.describe({k: v.value for k, v in getattr(plain, "__members__", {}).items()})
            return
        names = sorted(_names(plain.__code__))
        cells = [cell.cell_contents for cell in plain.__closure__ or ()]
        yield from self.describe((plain.__code__, plain.__defaults__, plain.__kwdefaults__, cells), names)
        yield from self._named(plain.__globals__, names)
        if hasattr(value, "targetoptions"):
            yield from self.describe((value.targetoptions, value.locals))
        elif isinstance(value, Routine):
            yield type(value).__name__
        elif module not in self._seen and hasattr(value, "_defn"):
            # An intrinsic of Numba's relies on models and overloads that are registered, not named.
            self._seen.add(module)
            for each in list(plain.__globals__.values()):
                if callable(each) and getattr(each, "__module__", None) == module:
                    yield from self.describe(each)

    def _named(self, namespace: dict[str, Any], names: Iterable[str]) -> Iterator[str]:
        for name in names:
            if name in namespace and (id(namespace), name, *names) not in self._seen:
                self._seen.add((id(namespace), name, *names))
                yield name
                yield from self.describe(namespace[name], names)


def _in_library(module: str) -> bool:
    return module.partition(".")[0] in _LIBRARIES


def _names(code: CodeType) -> set[str]:
    inner = (_names(constant) for constant in code.co_consts if isinstance(constant, CodeType))
    return set(code.co_names).union(*inner)
