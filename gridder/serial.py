"""The solver serves one thread at a time."""

import threading
from collections.abc import Callable
from functools import wraps
from typing import ParamSpec, TypeVar

import numpy as np

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

_LOCK = threading.RLock()


def one_at_a_time(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Serialise calls from threads: flint's precision and the kernel's workspaces belong to the process.

    Overflows in an attempt are expected and dealt with, so NumPy is told not to warn of them.
    """

    @wraps(function)
    def guarded(*arguments: Arguments.args, **options: Arguments.kwargs) -> Result:
        with _LOCK, np.errstate(all="ignore"):
            return function(*arguments, **options)

    return guarded
