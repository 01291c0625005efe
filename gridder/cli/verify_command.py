"""``gridder verify``: check a grid's data, and compare it with fresh values."""

import argparse
from functools import partial

from gridder.cli.worker_options import add_worker_arguments
from gridder.cluster.workers import Workers
from gridder.grids.run.verification import verify


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("grid", metavar="GRID", help="a folder or an fsspec URL")
    parser.add_argument(
        "--points", type=int, default=200, metavar="N", help="how many random points (default 200; may be 0)"
    )
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="of the random points (default 0)")
    add_worker_arguments(parser, "one for each core")


def run(arguments: argparse.Namespace) -> None:
    verify(arguments.grid, arguments.points, arguments.seed, Workers(), partial(print, flush=True))
