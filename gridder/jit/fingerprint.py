"""A digest of all that a function's compiled form depends on: its code, and what that code names, in turn.

It is taken from the objects in memory. So it is the same in every checkout and install, and a file that is
edited while the program runs cannot get old code filed under a new name.
"""

import hashlib
import inspect
import sys
from functools import cache
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from gridder.jit.routines import Routine

_LIBRARIES = sys.stdlib_module_names | {"flint", "llvmlite", "numba", "numpy"}
"""These are not searched: the caller adds their versions."""


def fingerprint(function: Any, *facts: Any) -> str:
    walk = _Walk()
    walk.describe((function, facts))
    return hashlib.sha256("\0".join(walk.words).encode()).hexdigest()[:32]


class _Walk:
    def __init__(self) -> None:
        self.words: list[str] = []
        self._seen: set[Any] = set()

    def describe(self, value: Any, attributes: tuple[str, ...] = ()) -> None:
        """Add words that tell the value from any other. Of a module, only these ``attributes`` count."""
        if isinstance(value, tuple | list):
            self.words.append(f"{len(value)} items {getattr(value, '_fields', '')}")
            for item in value:
                self.describe(item, attributes)
        elif isinstance(value, ModuleType):
            self.words.append(value.__name__)
            if not _in_library(value.__name__):
                self._named(vars(value), attributes)
        elif isinstance(value, FunctionType | type) or hasattr(value, "__wrapped__"):
            self._definition(value)
        elif isinstance(value, CodeType):
            self.words.append(_code_text(value))
        elif isinstance(value, np.ndarray):
            self.words.append(f"{value.dtype} {value.shape} {hashlib.sha256(value.tobytes()).hexdigest()}")
        elif isinstance(value, dict):
            self.describe(list(value.items()))
        elif isinstance(value, set | frozenset):
            self.describe(sorted(value, key=repr))
        else:
            self.words.append(repr(value))

    def _definition(self, value: Any) -> None:
        plain = inspect.unwrap(value)
        module = getattr(plain, "__module__", None) or "builtins"
        self.words.append(f"{module}.{getattr(plain, '__qualname__', plain)}")
        if _in_library(module) or value in self._seen:
            return
        self._seen.add(value)
        if isinstance(plain, type):
            self.words.append(repr(getattr(plain, "_fields", ())))
            self.describe([each for each in vars(plain).values() if inspect.isfunction(each)])
            self.describe(getattr(plain, "_field_defaults", {}))
            self.describe({k: v.value for k, v in getattr(plain, "__members__", {}).items()})
            return
        names = tuple(sorted(_names(plain.__code__)))
        cells = [cell.cell_contents for cell in plain.__closure__ or ()]
        self.describe((plain.__code__, plain.__defaults__, plain.__kwdefaults__, cells), names)
        self._named(plain.__globals__, names)
        if hasattr(value, "targetoptions"):
            self.describe((value.targetoptions, value.locals))
        elif isinstance(value, Routine):
            self.words.append(type(value).__name__)
        elif module not in self._seen and hasattr(value, "_defn"):
            # An intrinsic of Numba's relies on models and overloads that are registered, not named.
            self._seen.add(module)
            for each in list(plain.__globals__.values()):
                if callable(each) and getattr(each, "__module__", None) == module:
                    self.describe(each)

    def _named(self, namespace: dict[str, Any], names: tuple[str, ...]) -> None:
        for name in names:
            if name in namespace and (id(namespace), name, names) not in self._seen:
                self._seen.add((id(namespace), name, names))
                self.words.append(name)
                self.describe(namespace[name], names)


@cache
def _code_text(code: CodeType) -> str:
    """Kept, since kernels share most of their routines."""
    constants = _Walk()
    constants.describe(code.co_consts)
    names = code.co_names, code.co_varnames, code.co_freevars, code.co_argcount, code.co_kwonlyargcount
    return f"{code.co_code.hex()} {code.co_exceptiontable.hex()} {names} {constants.words}"


def _in_library(module: str) -> bool:
    return module.partition(".")[0] in _LIBRARIES


def _names(code: CodeType) -> set[str]:
    inner = (_names(constant) for constant in code.co_consts if isinstance(constant, CodeType))
    return set(code.co_names).union(*inner)
