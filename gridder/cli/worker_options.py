"""The flags ``--workers`` and ``--scheduler``, which are the same for every command."""

from argparse import ArgumentParser, Namespace

from gridder.cluster.address import scheduler_address
from gridder.cluster.workers import MAX_LOCAL_WORKERS, Workers
from gridder.errors import InputError


def add_worker_arguments(parser: ArgumentParser, default: str) -> None:
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--workers", type=int, metavar="N", help=f"use N local processes (default: {default})")
    where.add_argument("--scheduler", metavar="ADDRESS", help="use this dask scheduler")


def chosen_workers(arguments: Namespace) -> Workers:
    """The choice that a command's flags make."""
    count, address = arguments.workers, arguments.scheduler
    if count is not None and not 1 <= count <= MAX_LOCAL_WORKERS:
        raise InputError(f"--workers must be from 1 to {MAX_LOCAL_WORKERS}, not {count}")
    return Workers(count, None if address is None else scheduler_address(address))
