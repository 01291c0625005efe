"""The executor on dask: on the user's scheduler or client, or on the batch jobs of a card."""

import io
import os
import pickle
import queue
import socket
import time
import uuid
import warnings
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import ExitStack
from functools import cached_property, partial
from operator import call
from typing import Any

from distributed import Client, Future, KilledWorker

from gridder.cache import code_digest
from gridder.cluster.client import connect
from gridder.cluster.executor import Executor, Function, Item, Outcome, Result, WorkerDied, call_on_worker
from gridder.cluster.memory import keep_freed_memory
from gridder.cluster.workers import Workers
from gridder.errors import GridderError
from gridder.progress import log

_CALLS_AHEAD = 4
"""The calls that dask is given for each worker. The others wait here, so that memory stays bounded."""
_LARGE_FUNCTION = 100_000
"""The bytes from which a function is sent once, and not with each item."""
_CHECK_SECONDS = 0.5
_FETCH_SECONDS = 10
_LOST = "the connection to the dask scheduler was lost"
_IMPORT = uuid.uuid4()


class DaskExecutor(Executor):
    """An executor for dask's workers. It connects, or submits jobs, only once it has work."""

    def __init__(self, workers: Workers) -> None:
        super().__init__()
        self._workers, self._stack = workers, ExitStack()
        self._preparing: list[Future] = []

    @cached_property
    def _client(self) -> Client:
        if self._workers.jobs is not None:
            # Workers import this module too, in a thread, where dask-jobqueue cannot be imported.
            from gridder.cluster.batch import open_batch

            client, keep_jobs = self._stack.enter_context(open_batch(self._workers.jobs))
            self._checks.append(keep_jobs)
            return client
        client = self._workers.scheduler
        if not isinstance(client, Client):
            client = self._stack.enter_context(connect(client))
        if not client.nthreads():
            log("the scheduler has no workers yet; waiting for some")
        return client

    @cached_property
    def _is_this_process(self) -> bool:
        """Whether a worker is a thread of this process."""
        if self._workers.jobs is not None:
            return False
        return _process_name() in self._client.run(_process_name, on_error="ignore").values()

    def pays_for(self, seconds: float) -> bool:
        # Workers that are threads of this process would wait for ever for flint's lock, which the caller has.
        return not self._is_this_process

    def prepare(self, load: Callable[[], object]) -> None:
        if not self._preparing and not self._is_this_process:
            self._preparing = self._submit(pickle.dumps(call), [load] * len(self._client.nthreads()))

    def map(self, function: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
        # A long text, such as a system, travels with the function, and not in each item.
        texts: dict[str, int] = {}
        pickled = [_without_texts(item, texts) for item in items]
        return super().map(partial(_with_texts, function, list(texts)), pickled)

    def close(self) -> None:
        self._preparing.clear()
        self._stack.close()

    def _submit(self, function: bytes | Future, items: list[Any]) -> list[Future]:
        pickled = [pickle.dumps(item) for item in items]
        with warnings.catch_warnings(action="ignore", category=UserWarning):  # Dask warns of large items.
            task = partial(_call, _process_name(), code_digest())
            return list(self._client.map(task, [function] * len(items), pickled, key="gridder", pure=False))

    def _run(self, function: Function, waiting: deque[Any]) -> Iterator[Outcome]:
        client = self._client
        pickled = pickle.dumps(function)
        # A task holds a large function, so that it comes back when a worker is lost.
        shared = (
            self._submit(pickle.dumps(bytes), [pickled])[0] if len(pickled) > _LARGE_FUNCTION else pickled
        )
        running: dict[Future, Any] = {}
        finished: queue.SimpleQueue[Future] = queue.SimpleQueue()
        threads, counted = 0, 0.0
        try:
            while waiting or running:
                self._check()
                if client.status != "running":
                    raise GridderError(_LOST)
                if time.monotonic() > counted + _CHECK_SECONDS:
                    threads, counted = self._count_threads(), time.monotonic()
                # Dask takes many calls at once more cheaply than one by one.
                if (
                    room := min(len(waiting), _CALLS_AHEAD * threads - len(running))
                ) > 0 and finished.empty():
                    items = [waiting.popleft() for _ in range(room)]
                    for item, future in zip(items, self._submit(shared, items), strict=True):
                        running[future] = item
                        future.add_done_callback(finished.put)
                try:
                    future = finished.get(timeout=_CHECK_SECONDS)
                except queue.Empty:
                    continue
                yield self._outcome(running.pop(future), future)
        finally:
            for future in running:
                future.release()

    def _count_threads(self) -> int:
        """The workers' threads, and one more, so that a cluster that adapts to its load grows."""
        try:
            return 1 + sum(self._client.nthreads().values())
        except (OSError, CancelledError, AttributeError):  # A client that is closing has no scheduler.
            raise GridderError(_LOST) from None

    def _outcome(self, item: Any, future: Future) -> Outcome:
        """Fetch a result. Dask computes it again if its worker has died since."""
        while future.status != "error":
            if future.cancelled() or self._client.status != "running":
                raise GridderError(_LOST)
            if future.type is type(None):
                return Outcome(item)
            try:
                return Outcome(item, future.result(timeout=_FETCH_SECONDS))
            except Exception as error:
                if future.status != "error" and not isinstance(error, OSError | CancelledError):
                    raise
            self._check()
        failure = future.exception()
        return Outcome(item, error=WorkerDied() if isinstance(failure, KilledWorker) else failure)


def _without_texts(item: Any, texts: dict[str, int]) -> bytes:
    """The pickle of an item, with each long text replaced by its number among ``texts``."""

    class Pickler(pickle.Pickler):
        def persistent_id(self, part: Any) -> int | None:
            is_long = isinstance(part, str) and len(part) > _LARGE_FUNCTION
            return texts.setdefault(part, len(texts)) if is_long else None

    Pickler(file := io.BytesIO()).dump(item)
    return file.getvalue()


def _with_texts(function: Function, texts: list[str], item: bytes) -> Any:
    class Unpickler(pickle.Unpickler):
        def persistent_load(self, number: int) -> str:
            return texts[number]

    return function(Unpickler(io.BytesIO(item)).load())


def _process_name() -> str:
    """A name for this process that no other has, on whatever machine."""
    return f"{_IMPORT} {os.getpid()}"


def _call(caller: str, code: str, function: bytes, item: bytes) -> Any:
    """Make a call on one of dask's workers. Values from other code must not pass for the caller's."""
    if code != code_digest():
        raise GridderError(
            f"a worker on {socket.gethostname()} runs another version of gridder: "
            "install the same one as here, and start the workers again"
        )
    if caller != _process_name():
        keep_freed_memory()
    return call_on_worker(function, item)
