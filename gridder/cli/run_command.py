"""gridder run CARD"""

import argparse
import atexit
import gc
import shlex
from dataclasses import replace

from gridder.cli.worker_options import add_worker_arguments
from gridder.cluster.memory import keep_freed_memory
from gridder.cluster.nursery import start_nursery
from gridder.errors import InputError
from gridder.grids.run import PRELOAD


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("card", metavar="CARD", help="a run card, or the name of a bundled one")
    parser.add_argument("--out", metavar="GRID", help="a folder or an fsspec URL (default: grids/NAME.zarr)")
    add_worker_arguments(parser, "the card's cluster, or else one for each core")
    part = parser.add_mutually_exclusive_group()
    part.add_argument("--shard", metavar="I/N", help="compute only part I of N, for job arrays")
    part.add_argument("--overwrite", action="store_true", help="start afresh, replacing the grid at GRID")
    part.add_argument("--append", action="store_true", help="add the card's points to those at GRID")
    parser.add_argument("--preview", action="store_true", help="print the job script of the card's cluster")


def run(arguments: argparse.Namespace) -> None:
    if arguments.scheduler is None and not arguments.preview:
        start_nursery(PRELOAD)
    keep_freed_memory()
    # Searching the large libraries for garbage, as they load and at the exit, would take half a second.
    atexit.register(gc.freeze)
    gc.disable()
    from gridder.cluster.client import check_workers, scheduler_address
    from gridder.cluster.jobs import job_script
    from gridder.cluster.settings import read_settings
    from gridder.cluster.workers import Workers
    from gridder.grids.points.card import PointCard
    from gridder.grids.points.card_file import load_any_card
    from gridder.grids.run.runner import RunRequest, run_card
    from gridder.grids.run.schedule import Shard
    from gridder.storage.location import locate

    gc.freeze()
    gc.enable()
    check_workers(arguments.workers)
    shard = None if arguments.shard is None else Shard.parse(arguments.shard)
    scheduler = None if arguments.scheduler is None else scheduler_address(arguments.scheduler)
    with Workers(arguments.workers, scheduler).chosen():
        card = load_any_card(arguments.card)
    if arguments.append:
        if not isinstance(card, PointCard):
            raise InputError(f"--append needs a card with 'points', and {arguments.card} has axes")
        card = replace(card, append=True)
    if arguments.preview:
        settings = read_settings(card.cluster)
        if settings is None:
            raise InputError(f"{arguments.card} has no section 'cluster', so there is no job script")
        print(job_script(settings))
        return
    location = locate(f"grids/{card.name}.zarr" if arguments.out is None else arguments.out)
    finish = ["gridder", "run", arguments.card, "--out", str(location), *["--append"] * arguments.append]
    kept = {flag: getattr(arguments, flag) for flag in ("workers", "scheduler", "shard")}
    resume = finish + [word for flag, value in kept.items() if value for word in (f"--{flag}", str(value))]
    commands = shlex.join(resume), shlex.join(finish)
    run_card(card, RunRequest(location, *commands, arguments.workers, scheduler, shard, arguments.overwrite))
