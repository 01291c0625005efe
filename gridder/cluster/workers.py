"""The user's choice of where long work runs.

A command or a public function makes the choice once, and it holds however deep in the call the work arises.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from numbers import Integral
from typing import Any

from gridder.cluster.request import BatchSettings
from gridder.cluster.threads import one_blas_thread
from gridder.errors import InputError

MAX_LOCAL_WORKERS = 1024


@dataclass(frozen=True)
class Workers:
    """A choice of ``count`` local workers, of a ``scheduler`` or of batch ``jobs``. It may be left open."""

    count: int | None = None
    """The number of local workers. A single one is this process itself."""
    scheduler: Any = None
    """The address of a dask scheduler, or the user's own client of it."""
    jobs: BatchSettings | None = None

    @staticmethod
    def of(workers: int | None, client: Any) -> Workers:
        """The choice that the arguments of a public function make."""
        if workers is not None and not (isinstance(workers, Integral) and 1 <= workers <= MAX_LOCAL_WORKERS):
            raise InputError(f"workers must be a whole number from 1 to {MAX_LOCAL_WORKERS}, not {workers!r}")
        if client is None:
            return Workers(None if workers is None else int(workers))
        # The import takes half a second, unless the caller does have a client.
        from distributed import Client

        if not isinstance(client, Client):
            raise InputError(f"client must be a dask Client, not a {type(client).__name__}")
        if client.asynchronous or client.status != "running":
            raise InputError("client must be a running dask Client that is not asynchronous")
        return Workers(scheduler=client)

    @contextmanager
    def chosen(self) -> Iterator[Choice]:
        """Give these workers all the long work of a block. If no choice is made, an outer one stands."""
        if self == Workers() and (outer := _choice.get(None)):
            yield outer
            return
        with ExitStack() as stack:
            if self.count == 1:
                stack.enter_context(one_blas_thread())
            stack.callback(_choice.reset, _choice.set(choice := Choice(self, stack)))
            yield choice


@dataclass
class Choice:
    """The workers of a block, with their executor once some work has needed it."""

    workers: Workers
    stack: ExitStack
    """The stack that is closed at the end of the block."""
    executor: Any = None


_choice: ContextVar[Choice] = ContextVar("choice")
