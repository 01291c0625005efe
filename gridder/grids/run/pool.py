"""The workers of one run, which start only when there is work for them."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from functools import cached_property
from typing import Any

from distributed import Client, Future, KilledWorker, LocalCluster

from gridder.cluster.batch import open_batch
from gridder.cluster.client import completed, open_client, result_of
from gridder.cluster.nursery import start_nursery
from gridder.cluster.settings import BatchSettings
from gridder.errors import GridderError
from gridder.grids.run import PRELOAD
from gridder.grids.run.worker import apply, prepare
from gridder.progress import log, stage


class Pool(ExitStack):
    """The ``given`` client, or ``batch`` jobs, or what ``open_client`` makes of the ``options``."""

    def __init__(
        self,
        batch: BatchSettings | None,
        watch: Callable[[], None],
        given: Client | None = None,
        **options: Any,
    ) -> None:
        super().__init__()
        self._batch, self._given, self._options = batch, given, options
        self._watches = [watch]
        self._prepared: list[Future] = []

    @cached_property
    def client(self) -> Client:
        if self._given is not None:
            return self._given
        if self._batch is not None:
            client, keep_jobs = self.enter_context(open_batch(self._batch))
            self._watches.append(keep_jobs)
            return client
        if not self._options.get("scheduler"):
            start_nursery(PRELOAD)
        client = self.enter_context(open_client(**self._options))
        if self._options.get("scheduler") and not client.nthreads():
            log("the scheduler has no workers yet; waiting for some")
        return client

    @property
    def local_workers(self) -> int | None:
        """Their number, if they are on this machine."""
        return len(cluster.workers) if isinstance(cluster := self.client.cluster, LocalCluster) else None

    def prepare(self, system_source: str) -> None:
        """Have the workers load the solver and the system now, and not each at its first task."""
        if not self._prepared:
            self._prepared = self.client.map(
                prepare, [system_source] * len(self.client.nthreads()), pure=False
            )

    def completed(self, futures: Iterable[Future]) -> Iterator[Future]:
        if self._prepared and not any(future.done() for future in self._prepared):
            with stage("the workers load the solver, and compile it on first use"):
                next(completed(self.client, self._prepared, self.watch))
        return completed(self.client, futures, self.watch)

    def map(self, function: Callable[[Any], Any], items: Iterable[Any]) -> list[Any]:
        items = list(items)
        if not items:
            return []
        # Wrapped in a closure, since dask would look for its own keys inside plain arguments.
        futures = self.client.map(lambda held: apply(held(), function), list(map(_hold, items)), pure=False)
        try:
            results = {future.key: result_of(future, self.watch) for future in self.completed(futures)}
        except KilledWorker:
            raise GridderError("workers died again and again; they may be short of memory or time") from None
        return [results[future.key] for future in futures]

    def watch(self) -> None:
        for watch in self._watches:
            watch()


class OwnProcess(Pool):
    """No workers at all: this process does the work, and starts none."""

    def prepare(self, system_source: str) -> None:
        pass

    def map(self, function: Callable[[Any], Any], items: Iterable[Any]) -> list[Any]:
        return [function(item) for item in items]


def _hold(item: Any) -> Callable[[], Any]:
    return lambda: item
