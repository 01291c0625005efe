"""The allocator's settings for a process that only gridder uses."""

import ctypes
from functools import cache

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3
"""The numbers of two options in glibc's malloc.h."""
_KEPT_BYTES = 32 * 2**20


@cache
def keep_freed_memory() -> None:
    """Each task frees megabytes that the next needs again. To fetch them anew takes a fifth of a line."""
    if set_option := getattr(ctypes.CDLL(None), "mallopt", None):
        set_option(_M_TRIM_THRESHOLD, _KEPT_BYTES)
        set_option(_M_MMAP_THRESHOLD, _KEPT_BYTES // 2)
