"""One thread for BLAS. More would exceed the chosen number of workers, and could change the last bits."""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", "MKL_NUM_THREADS": "1"}
"""The environment of a new worker."""

_limiting = threading.Lock()
_SET_BY_THREADPOOLCTL = "KMP_DUPLICATE_LIB_OK"


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """Limit BLAS to one thread, unless a block has done so already.

    The limit belongs to the process, so blocks that overlap in two threads would restore each other's.
    """
    if not _limiting.acquire(blocking=False):
        yield
        return
    try:
        with _threadpoolctl().threadpool_limits(1):
            yield
    finally:
        _limiting.release()


@cache
def _threadpoolctl() -> Any:
    """The library, without the variable that its import sets. A short command would spend 10 ms on it."""
    was_set = _SET_BY_THREADPOOLCTL in os.environ
    import threadpoolctl

    if not was_set:
        os.environ.pop(_SET_BY_THREADPOOLCTL, None)
    return threadpoolctl
