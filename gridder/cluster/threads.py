"""One thread for BLAS. More would exceed the chosen number of workers, and could change the last bits."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from gridder.forks import fork_safe_lock

ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", "MKL_NUM_THREADS": "1"}
"""The environment of a new worker."""

_lock = fork_safe_lock()
_limit = ExitStack()
_open_blocks = 0


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """Limit BLAS to one thread. The limit belongs to the process, so the last block to end lifts it."""
    global _open_blocks
    with _lock:
        if not _open_blocks:
            # A short command would spend 10 ms on this import.
            from threadpoolctl import threadpool_limits

            _limit.enter_context(threadpool_limits(1))
        _open_blocks += 1
    try:
        yield
    finally:
        with _lock:
            _open_blocks -= 1
            if not _open_blocks:
                _limit.close()
