"""The user's choice of where long work runs. It costs no import of dask until some is needed."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from numbers import Integral
from typing import Any

from gridder.errors import InputError

MAX_LOCAL_WORKERS = 1024


@dataclass(frozen=True)
class Workers:
    """``count`` local workers, or those of a ``scheduler``. By default all cores."""

    count: int | None = None
    scheduler: Any = None
    """Its address, or the user's own client of it."""

    @staticmethod
    def of(workers: int | None, client: Any) -> "Workers":
        """From the arguments of a public function."""
        if workers is not None and not (isinstance(workers, Integral) and 1 <= workers <= MAX_LOCAL_WORKERS):
            raise InputError(f"workers must be a whole number from 1 to {MAX_LOCAL_WORKERS}, not {workers!r}")
        if client is None:
            return Workers(None if workers is None else int(workers))
        from distributed import Client

        if not isinstance(client, Client):
            raise InputError(f"client must be a dask Client, not a {type(client).__name__}")
        if client.asynchronous or client.status != "running":
            raise InputError("client must be a running dask Client that is not asynchronous")
        return Workers(scheduler=client)

    def are_this_process(self) -> bool:
        """Also true of a client's threads, which would wait for ever for a lock that their caller holds."""
        if self.scheduler is None or isinstance(self.scheduler, str):
            return self == Workers(1)
        return os.getpid() in self.scheduler.run(os.getpid).values()

    @contextmanager
    def chosen(self) -> Iterator[None]:
        """Inside the block these take the place of all cores, however deep in it the work arises."""
        token = _chosen.set(self.here())
        try:
            yield
        finally:
            _chosen.reset(token)

    def here(self) -> "Workers":
        """Those that are meant here and now. A process that is itself a worker starts no others."""
        meant = _chosen.get(self) if self == ALL_CORES else self
        processes = sys.modules.get("multiprocessing.process")  # Any child has it, and it is slow to import.
        return Workers(1) if processes and processes.parent_process() and meant.scheduler is None else meant


ALL_CORES = Workers()
_chosen: ContextVar[Workers] = ContextVar("workers")
