"""``--workers`` and ``--scheduler``, the same for every command."""

from argparse import ArgumentParser, Namespace

from gridder.cluster.address import scheduler_address
from gridder.cluster.workers import MAX_LOCAL_WORKERS
from gridder.errors import InputError


def add_worker_arguments(parser: ArgumentParser, default: str) -> None:
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--workers", type=int, metavar="N", help=f"use N local processes (default: {default})")
    where.add_argument("--scheduler", metavar="ADDRESS", help="use this dask scheduler")


def chosen_workers(arguments: Namespace) -> tuple[int | None, str | None]:
    """The number of workers and the scheduler's address, checked."""
    count, address = arguments.workers, arguments.scheduler
    if count is not None and not 1 <= count <= MAX_LOCAL_WORKERS:
        raise InputError(f"--workers must be from 1 to {MAX_LOCAL_WORKERS}, not {count}")
    return count, None if address is None else scheduler_address(address)
