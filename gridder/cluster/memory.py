"""The allocator's settings for a process that only gridder uses."""

import ctypes
from functools import cache

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3
"""The numbers of two options in glibc's malloc.h."""
_KEPT_BYTES = 32 * 2**20


@cache
def keep_freed_memory() -> None:
    """Have malloc keep what a task frees. To fetch it anew would take a fifth of the next task's time."""
    if set_option := getattr(ctypes.CDLL(None), "mallopt", None):
        set_option(_M_TRIM_THRESHOLD, _KEPT_BYTES)
        set_option(_M_MMAP_THRESHOLD, _KEPT_BYTES // 2)
