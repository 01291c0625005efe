"""``gridder run``: compute the grid or the points of a run card."""

import argparse
import shlex
from dataclasses import replace

from gridder.cli.worker_options import add_worker_arguments
from gridder.errors import InputError
from gridder.grids.plan.card import open_card
from gridder.grids.points.card import PointCard
from gridder.grids.points.card_file import any_card
from gridder.grids.run.runner import RunRequest, batch_settings, run_card
from gridder.grids.run.schedule import Shard
from gridder.storage.location import locate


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
    shard = None if arguments.shard is None else Shard.parse(arguments.shard)
    file = open_card(arguments.card)
    location = locate(f"grids/{file.name}.zarr" if arguments.out is None else arguments.out)
    card = any_card(file, None if arguments.overwrite else location)
    if arguments.append:
        if not isinstance(card, PointCard):
            raise InputError(f"--append needs a card with 'points', and {arguments.card} has axes")
        card = replace(card, append=True)
    if arguments.preview:
        # This imports dask, which takes half a second and which a local run does without.
        from gridder.cluster.jobs import job_script

        settings = batch_settings(card)
        if settings is None:
            raise InputError(f"{arguments.card} has no section 'cluster', so there is no job script")
        print(job_script(settings))
        return
    finish = ["gridder", "run", arguments.card, "--out", str(location), *["--append"] * arguments.append]
    kept = {flag: getattr(arguments, flag) for flag in ("workers", "scheduler", "shard")}
    resume = finish + [word for flag, value in kept.items() if value for word in (f"--{flag}", str(value))]
    run_card(card, RunRequest(location, shlex.join(resume), shlex.join(finish), shard, arguments.overwrite))
