"""Locks that a fork waits for, so that a child inherits none that is held, and no work that is half done."""

from __future__ import annotations

# Its own handler for forks must be registered first, and so run last: the threads that we wait for may log.
import logging  # noqa: F401
import os
import threading
import weakref
from typing import Any

_locks: list[weakref.ref[Any]] = []
_forking = threading.local()


def fork_safe_lock() -> threading.RLock:
    """A re-entrant lock that no other thread holds at the moment of a fork."""
    lock = threading.RLock()
    _locks.append(weakref.ref(lock, _locks.remove))
    return lock


LOADING = fork_safe_lock()
"""The lock around late imports: a child would wait for ever on a module that another thread had begun."""


def _take_all() -> None:
    # Threads nest these locks in any order, so we never wait for one while we hold another.
    held: list[Any] = []
    while lock := next((x for ref in _locks[:] if (x := ref()) and x not in held), None):
        if not lock.acquire(blocking=False):
            _release(held)
            lock.acquire()
        held.append(lock)
    _forking.held = held


def _release(held: list[Any]) -> None:
    while held:
        held.pop().release()


def _release_all() -> None:
    _release(_forking.held)


if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_take_all, after_in_parent=_release_all, after_in_child=_release_all)
