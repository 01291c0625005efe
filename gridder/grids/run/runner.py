"""A run takes a card to a finished dataset, or to one shard of it. What is stored and intact is kept."""

import random
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial

from gridder.cluster.current import current_executor
from gridder.cluster.executor import Executor
from gridder.cluster.request import BatchSettings
from gridder.cluster.signals import stoppable
from gridder.cluster.workers import Workers
from gridder.errors import GridderError, InputError, PrecisionError
from gridder.grids.run.job import intact_plan
from gridder.grids.run.kinds import JOB_OF_CARD, AnyCard, job_of
from gridder.grids.run.schedule import Shard, pending_tasks, run_tasks
from gridder.grids.run.worker import is_in_memory, load_solver
from gridder.grids.store import ownership
from gridder.grids.store.header import MissingData
from gridder.grids.store.layout import AUDITED_FORMAT
from gridder.grids.store.lock import RUN, SETUP, Busy, Lock, shard_claim
from gridder.grids.store.reader import StoredGrid, open_stored
from gridder.grids.store.scan import fixed_files_hold, stored_audit
from gridder.grids.store.writer import sync_records, write_audit
from gridder.progress import Progress, duration, log, stage
from gridder.storage.location import Location


@dataclass(frozen=True)
class RunRequest:
    """The options of a run: where it writes, which part it computes, and what it says."""

    location: Location
    resume: str
    """The command that goes on with this run."""
    finish: str = ""
    """The command that finishes the whole grid after its shards."""
    shard: Shard | None = None
    overwrite: bool = False
    is_short: bool = False
    """Whether the tasks are too few to start workers for, unless the user has chosen some."""
    quiet: bool = False
    """Whether to show the progress and nothing else, as for a dataset that is not kept."""

    def say(self, message: str) -> None:
        if not self.quiet:
            log(message)


def run_card(card: AnyCard, request: RunRequest) -> None:
    """Compute what the dataset of a card lacks, on the chosen workers or else on the card's cluster."""
    location, shard = request.location, request.shard
    advice = "" if request.quiet else f"Finished work is kept. To resume, run: {request.resume}"
    with stoppable(advice), _executor_for(card, request) as executor:
        ownership.mark(location)
        try:
            if not request.overwrite:
                ownership.check_owner(location, card.digest, card.system.digest)
            claim = RUN if shard is None else shard_claim(*shard)
            with Lock(location, claim, log) as lock, executor.checking(lock.check):
                try:
                    grid = _open(card, request, executor)
                    _compute(grid, request, executor)
                    if shard is None:
                        _audit(grid, request, executor)
                finally:
                    executor.close()  # No worker may write once the lock is gone.
        except (InputError, PrecisionError, Busy):
            raise
        except (GridderError, OSError) as error:
            raise GridderError(f"{error}\n{advice}".strip()) from None
        finally:
            if shard is None:
                ownership.unmark(location)


def batch_settings(card: AnyCard) -> BatchSettings | None:
    """The section ``cluster`` of a card, checked."""
    if card.cluster is None:
        return None
    # The batch systems import dask, which takes half a second.
    from gridder.cluster.settings import read_settings

    return read_settings(card.cluster)


@contextmanager
def _executor_for(card: AnyCard, request: RunRequest) -> Iterator[Executor]:
    jobs = batch_settings(card)
    with Workers().chosen() as choice:
        workers, is_chosen = choice.workers, choice.workers != Workers()
        if not is_chosen and not request.shard:
            workers = Workers(jobs=jobs)
        in_memory = is_in_memory(request.location)
        if in_memory and (workers.jobs or isinstance(workers.scheduler, str)):
            raise InputError(
                f"{request.location} exists only in this process, where a cluster cannot reach it"
            )
        if (in_memory and workers.scheduler is None) or (request.is_short and not is_chosen):
            yield Executor()
        else:
            with Workers(jobs=workers.jobs).chosen(), current_executor() as executor:
                yield executor


def _open(card: AnyCard, request: RunRequest, executor: Executor) -> StoredGrid:
    """The dataset, laid out for this card and with its fixed files intact."""
    location = request.location
    if request.overwrite:
        return _lay_out(card, request, executor)
    if request.shard is None:
        ownership.remove_partial_files(location)
    # Shards may start at the same moment. One plans, and the others wait for it.
    while (grid := _intact(card, location)) is None:
        with suppress(Busy), Lock(location, SETUP, log):
            return _intact(card, location) or _lay_out(card, request, executor)
        time.sleep(random.uniform(0.5, 2))
    return grid


def _intact(card: AnyCard, location: Location) -> StoredGrid | None:
    ownership.check_owner(location, card.digest, card.system.digest)
    with suppress(MissingData):
        grid = open_stored(location)
        if fixed_files_hold(grid) and job_of(grid).covers(card):
            return grid
    return None


def _lay_out(card: AnyCard, request: RunRequest, executor: Executor) -> StoredGrid:
    location, system, old = request.location, card.system, None
    if not request.overwrite:
        with suppress(MissingData):
            old = job_of(open_stored(location))
    if not intact_plan(old):
        request.say(f"planning {card.name}")
        executor.prepare(partial(load_solver, system.source))
    with stage("planning by pilot contours, before those of the grid"):
        plan, layout = JOB_OF_CARD[type(card)].draft(card, location, old, executor.map)
    # Zarr takes 0.3 s to import, which a run that resumes can spare.
    from gridder.grids.store.create import Provenance, fixed_files, write_files

    origin = Provenance(
        card.text, card.digest, system.name, system.digest, system.source, plan, layout.is_scattered
    )
    files = fixed_files(layout, origin)
    # Only now, with a plan that works, does an old grid go.
    if request.overwrite:
        ownership.clear(location)
    else:
        ownership.check_receipts(location, origin.grid_id)
    return write_files(location, files)


def _compute(grid: StoredGrid, request: RunRequest, executor: Executor) -> None:
    begin = time.monotonic()
    job, shard = job_of(grid), request.shard
    for note in job.notes:
        log(note)
    *seeding, last = job.stages
    wanted = last if shard is None else shard.share(last)
    pending = pending_tasks(grid, last, wanted)
    stages = [pending_tasks(grid, tasks, tasks) for tasks in seeding if pending or shard is None] + [pending]
    total = len({task.name for task in (*wanted, *pending)}) + sum(map(len, seeding))
    left = sum(map(len, stages))
    name = str(grid.location) if shard is None else f"shard {shard.number}/{shard.total} of {grid.location}"
    size = (" x at most " if grid.is_sparse else " x ").join(map(str, grid.shape))
    request.say(f"{name}: {size} {job.nodes}, {total} {job.unit}, {total - left} of them already done")
    if left:
        executor.prepare(partial(load_solver, grid.system_source()))
        with Progress(total, job.unit, total - left) as progress:
            for tasks in stages:
                run_tasks(executor, grid, tasks, progress)
    sync_records(grid)
    request.say(f"{name} is complete: {left} {job.unit} computed in {duration(time.monotonic() - begin)}")
    if shard is not None:
        log(f"when all shards have ended, fill any gaps and check the grid with: {request.finish}")


def _audit(grid: StoredGrid, request: RunRequest, executor: Executor) -> None:
    """Judge the accuracy from the stored values, once. The verdict of an earlier release is not enough."""
    job, verdict = job_of(grid), stored_audit(grid)
    if verdict is None or grid.header.gridder_format < AUDITED_FORMAT:
        with stage("judging the accuracy, which is the last step"):
            write_audit(grid, verdict := job.audit(executor.map))
    for message in verdict["messages"]:
        request.say(message)
    if not verdict["passed"]:
        job.report_miss()
