"""The functions that only compiled code calls. ``translator`` says which Python they may use."""

from collections.abc import Callable
from functools import update_wrapper
from typing import Any

from gridder.cache import PACKAGE, Cache

COMPILING = "compiling, on first use only"
COMPILED = Cache("compiled", code=(f"{PACKAGE}/jit",))


class Routine:
    def __init__(self, function: Callable[..., Any]) -> None:
        update_wrapper(self, function)
        self.function = function

    def __call__(self, *arguments: Any) -> Any:
        """As plain Python, which works unless it reaches an intrinsic."""
        return self.function(*arguments)


class Inline(Routine):
    """A routine that is copied into each caller."""


class Intrinsic(Routine):
    """A function that writes LLVM code. It gets an ``IRBuilder`` before its arguments."""


routine, inline, intrinsic = Routine, Inline, Intrinsic
