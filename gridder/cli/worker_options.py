"""``--workers`` and ``--scheduler``, the same for every command."""

from argparse import ArgumentParser


def add_worker_arguments(parser: ArgumentParser, default: str) -> None:
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--workers", type=int, metavar="N", help=f"use N local processes (default: {default})")
    where.add_argument("--scheduler", metavar="ADDRESS", help="use this dask scheduler")
