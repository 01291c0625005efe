"""From a card to a finished grid or set of points, or to one shard. Whatever is stored and intact is kept."""

import random
import time
import warnings
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from distributed import Client

from gridder.cluster.settings import read_settings
from gridder.cluster.signals import stoppable
from gridder.errors import GridderError, InputError, PrecisionError, PrecisionWarning
from gridder.grids.plan.card import Card
from gridder.grids.plan.plan import Plan
from gridder.grids.points.card import PointCard
from gridder.grids.points.marks import audit_points
from gridder.grids.points.plan import PointPlan
from gridder.grids.run.pool import OwnProcess, Pool
from gridder.grids.run.schedule import Shard, pending_tasks, run_tasks
from gridder.grids.run.worker import stored_plan
from gridder.grids.store import ownership
from gridder.grids.store.header import MissingData
from gridder.grids.store.lock import RUN, SETUP, Busy, Lock, shard_claim
from gridder.grids.store.reader import StoredGrid, StoredPoints, open_stored
from gridder.grids.store.scan import fixed_files_hold, stored_audit
from gridder.grids.store.writer import sync_records, write_audit
from gridder.progress import Progress, duration, log
from gridder.storage.location import Location


@dataclass(frozen=True)
class RunRequest:
    location: Location
    resume: str
    """The command that goes on with this run."""
    finish: str
    """The command that finishes the whole grid."""
    workers: int | None = None
    scheduler: str | None = None
    shard: Shard | None = None
    overwrite: bool = False
    client: Client | None = None
    """The caller's own, which stays open."""
    alone: bool = False
    """Whether this process does all the work itself."""
    quiet: bool = False
    """Whether to show the progress and nothing else, as for a dataset that is not kept."""

    def say(self, message: str) -> None:
        if not self.quiet:
            log(message)


def run_card(card: Card | PointCard, request: RunRequest) -> None:
    location, shard = request.location, request.shard
    batch = read_settings(card.cluster)
    if request.workers or request.scheduler or request.client or request.alone or shard:
        batch = None
    options: dict[str, Any] = {"workers": request.workers, "scheduler": request.scheduler}
    if location.address.startswith("memory://"):
        if batch or request.scheduler:
            raise InputError(f"{location} exists only in this process, where a cluster cannot reach it")
        options = {"workers": 1, "processes": False}

    advice = "" if request.quiet else f"Finished work is kept. To resume, run: {request.resume}"
    with stoppable(advice):
        ownership.mark(location)
        try:
            if not request.overwrite:
                ownership.check_owner(location, card.digest, card.system.digest)
            with (
                Lock(location, RUN if shard is None else shard_claim(*shard), log) as lock,
                (OwnProcess if request.alone else Pool)(batch, lock.check, request.client, **options) as pool,
            ):
                grid = _open(card, request, pool)
                _compute(grid, request, pool)
                if shard is None:
                    _audit(grid, request, pool)
        except (InputError, PrecisionError, Busy):
            raise
        except (GridderError, OSError) as error:
            raise GridderError(f"{error}\n{advice}".strip()) from None
        finally:
            if shard is None:
                ownership.unmark(location)


def _open(card: Card | PointCard, request: RunRequest, pool: Pool) -> StoredGrid:
    """The grid, laid out for this card and with its fixed files intact."""
    location = request.location
    if request.overwrite:
        return _lay_out(card, request, pool)
    if request.shard is None:
        ownership.remove_partial_files(location)
    # Shards may start at the same moment. One plans, and the others wait for it.
    while (grid := _intact(card, location)) is None:
        with suppress(Busy), Lock(location, SETUP, log):
            return _intact(card, location) or _lay_out(card, request, pool)
        time.sleep(random.uniform(0.5, 2))
    return grid


def _intact(card: Card | PointCard, location: Location) -> StoredGrid | None:
    ownership.check_owner(location, card.digest, card.system.digest)
    with suppress(MissingData):
        grid = open_stored(location)
        if fixed_files_hold(grid) and not (
            isinstance(card, PointCard) and card.missing_from(PointPlan(grid.plan_bytes()), location)
        ):
            return grid
    return None


def _lay_out(card: Card | PointCard, request: RunRequest, pool: Pool) -> StoredGrid:
    location, old, stored = request.location, None, None
    if not request.overwrite:
        with suppress(MissingData):
            stored = stored_plan(old := open_stored(location))
    if stored is None:
        request.say(f"planning {card.name}")
        pool.prepare(card.system.source)
    # Zarr is slow to import, and meanwhile the workers load the system.
    from gridder.grids.store.create import Provenance, fixed_files, write_files

    plan: Plan | PointPlan
    if isinstance(card, PointCard):
        plan = card.plan(stored if isinstance(stored, PointPlan) else None, location)
        layout = plan.layout(card.problem)
        ownership.check_batches(old, layout)
    else:
        from gridder.grids.plan.planner import make_plan

        plan = stored if isinstance(stored, Plan) else make_plan(card, map=pool.map)
        layout = plan.layout()
    system = card.system
    origin = Provenance(
        card.text,
        card.digest,
        system.name,
        system.digest,
        system.source,
        plan.to_bytes(),
        layout.is_scattered,
    )
    files = fixed_files(layout, origin)
    # Only now, with a plan that works, does an old grid go.
    if request.overwrite:
        ownership.clear(location)
    else:
        ownership.check_receipts(location, origin.grid_id)
    return write_files(location, files)


def _compute(grid: StoredGrid, request: RunRequest, pool: Pool) -> None:
    begin = time.monotonic()
    plan, shard = stored_plan(grid), request.shard
    for note in plan.notes:
        log(note)
    *seeding, last = plan.stages if isinstance(plan, PointPlan) else (plan.tasks,)
    wanted = last if shard is None else shard.share(last)
    pending = pending_tasks(grid, last, wanted)
    stages = [pending_tasks(grid, tasks, tasks) for tasks in seeding if pending or shard is None] + [pending]
    total = len({task.name for task in (*wanted, *pending)}) + sum(map(len, seeding))
    left = sum(map(len, stages))
    name = str(grid.location) if shard is None else f"shard {shard.number}/{shard.total} of {grid.location}"
    nodes, unit = ("points", "tasks") if isinstance(plan, PointPlan) else ("nodes", "contours")
    size = " x ".join(map(str, grid.shape))
    request.say(f"{name}: {size} {nodes}, {total} {unit}, {total - left} of them already done")
    if left:
        pool.prepare(grid.system_source())
        with Progress(total, unit, total - left) as progress:
            for tasks in stages:
                run_tasks(pool, grid, tasks, progress)
    sync_records(grid)
    request.say(f"{name} is complete: {left} {unit} computed in {duration(time.monotonic() - begin)}")
    if shard is not None:
        log(f"when all shards have ended, fill any gaps and check the grid with: {request.finish}")


def _audit(grid: StoredGrid, request: RunRequest, pool: Pool) -> None:
    """Judge the accuracy from the stored values, once."""
    verdict = stored_audit(grid)
    if verdict is None:
        verdict = audit_points(grid) if isinstance(grid, StoredPoints) else _audit_grid(grid, pool)
        write_audit(grid, verdict)
    for message in verdict["messages"]:
        request.say(message)
    if verdict["passed"]:
        return
    if not isinstance(grid, StoredPoints):
        raise PrecisionError(f"{grid.location} is complete, but does not meet its card's tolerance")
    message = "some points have fewer digits than were asked for, and are marked; their stated errors hold"
    warnings.warn(message, PrecisionWarning, stacklevel=2)


def _audit_grid(grid: StoredGrid, pool: Pool) -> dict[str, Any]:
    from gridder.grids.inspection.audit import audit

    result = audit(grid.location.address, map=pool.map)
    return {"passed": bool(result.passed), "worst": float(result.worst), "messages": result.messages}
