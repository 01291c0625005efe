"""Dask clients: of the user's scheduler, or of one in this process that batch jobs connect to."""

import logging
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

import dask
from distributed import Client, LocalCluster

from gridder.cluster.address import LOOPBACK
from gridder.errors import GridderError, InputError

_CONNECT_SECONDS = 10
_CLOSE_SECONDS = 3
_SCHEDULER_SETTINGS = {
    # Nobody looks at dask's web pages or profiles here, and they cost start-up time and cycles.
    "distributed.scheduler.http.routes": [],
    "distributed.admin.system-monitor.gil.enabled": False,
    "distributed.admin.system-monitor.interval": "1 minute",
    "distributed.admin.tick.interval": "1s",
    "distributed.scheduler.active-memory-manager.start": False,
    # Tasks wait at the scheduler, so that the load evens out. A worker holds just its next one.
    "distributed.scheduler.worker-saturation": 1.1,
    "distributed.scheduler.work-stealing-interval": "250ms",
    # Exact algebra holds the GIL, so a busy worker can be silent for long.
    "distributed.scheduler.worker-ttl": "1 hour",
    # Dask's records of past tasks would make memory grow with the grid.
    "distributed.admin.low-level-log-length": 100,
    "distributed.scheduler.dashboard.tasks.task-stream-length": 100,
}


@contextmanager
def connect(address: str) -> Iterator[Client]:
    """A client of the scheduler at an address that ``scheduler_address`` has completed."""
    if address.startswith("tls") and not dask.config.get("distributed.comm.tls.ca-file"):
        raise InputError(
            f"{address} needs certificates: set distributed.comm.tls.ca-file, .client.cert and .client.key "
            "in dask's configuration, or write tcp:// for no encryption"
        )
    with _quiet_dask(), ExitStack() as stack:
        try:
            client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except OSError as error:
            cause = error.__cause__ or error
            raise GridderError(f"no dask scheduler answers at {address}: {cause}") from None
        stack.callback(_close, client)
        yield client


@contextmanager
def own_scheduler(**options: Any) -> Iterator[Client]:
    """A client of a new scheduler in this process. It has no workers, unless ``options`` say otherwise."""
    settings = {
        "n_workers": 0,
        "host": LOOPBACK,
        # Dask's in-process protocol would probe an outside address to learn its own.
        "protocol": "tcp",
        "dashboard_address": None,
        "scheduler_kwargs": {"dashboard_address": f"{LOOPBACK}:0"},
        "silence_logs": False,
        **options,
    }
    with _quiet_dask(), dask.config.set(_SCHEDULER_SETTINGS), ExitStack() as stack:
        try:
            cluster = LocalCluster(**settings)
        except RuntimeError as error:
            cause = error.__cause__ or error
            raise GridderError(f"dask did not start on {settings['host']}: {cause}") from None
        stack.callback(_close, cluster)
        client = Client(cluster, set_as_default=False)
        stack.callback(_close, client)
        yield client


def _close(part: Client | LocalCluster) -> None:
    # A failure to say goodbye must not hide the outcome of the work.
    with suppress(Exception):
        part.close(timeout=_CLOSE_SECONDS)


@contextmanager
def _quiet_dask() -> Iterator[None]:
    """Silence dask, which logs a traceback for every lost worker. Our own reports say what matters."""

    def reject(record: logging.LogRecord) -> bool:
        return False

    with ExitStack() as stack:
        for name, logger in list(logging.root.manager.loggerDict.items()):
            if name.partition(".")[0] in ("distributed", "tornado", "asyncio") and isinstance(
                logger, logging.Logger
            ):
                logger.addFilter(reject)
                stack.callback(logger.removeFilter, reject)
        yield
