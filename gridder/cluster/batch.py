"""A scheduler in this process, with workers in batch jobs that are replaced as they end.

dask-jobqueue's own clusters would not notice a job that ends before its workers have connected.
"""

import os
import socket
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from distributed import Client
from distributed.comm import get_address_host
from distributed.utils import get_ip_interface

from gridder.cluster.address import is_loopback
from gridder.cluster.client import own_scheduler
from gridder.cluster.jobs import CERTIFICATE, KEY
from gridder.cluster.keeper import Keeper
from gridder.cluster.request import BatchSettings
from gridder.cluster.tls import SchedulerSecurity
from gridder.errors import InputError
from gridder.progress import log


@contextmanager
def open_batch(settings: BatchSettings) -> Iterator[tuple[Client, Callable[[], None]]]:
    """A client, and a function to call every so often, which keeps the jobs up to their number."""
    with ExitStack() as stack:
        options: dict[str, Any] = {"host": _host(settings), "scheduler_port": settings.port}
        os.makedirs(settings.folder, exist_ok=True)
        keys = None
        if settings.tls:
            # The keys are made for this run, in a folder that only its user can read.
            private = tempfile.TemporaryDirectory(prefix="keys-", dir=os.path.abspath(settings.folder))
            keys, security = Path(stack.enter_context(private)), SchedulerSecurity.temporary()
            (keys / CERTIFICATE).write_text(security.tls_worker_cert)
            (keys / KEY).write_text(security.tls_worker_key)
            options |= {"protocol": "tls", "security": security}
        client = stack.enter_context(own_scheduler(**options))
        log(f"scheduler at {client.scheduler.address}; the jobs' logs are in {settings.folder}")
        if not settings.host and is_loopback(get_address_host(client.scheduler.address)):
            log("other machines cannot reach that address: give 'host' or 'interface' in the card's cluster")
        keeper = Keeper(settings, client, keys)
        stack.callback(keeper.cancel_all)
        keeper.keep()
        yield client, keeper.keep


def _host(settings: BatchSettings) -> str:
    """The scheduler's address. Left to itself, dask would probe an outside one to choose it."""
    if settings.interface is None:
        return settings.host or socket.gethostname()
    try:
        return str(get_ip_interface(settings.interface))
    except ValueError as error:
        raise InputError(f"cluster.interface: {error}") from None
