"""The checks of a finished grid or set of points: its files, its own estimate, and fresh transport."""

from functools import partial
from numbers import Integral

from gridder.cluster.current import current_executor
from gridder.cluster.executor import Executor
from gridder.cluster.signals import stoppable
from gridder.cluster.workers import Workers
from gridder.errors import GridderError, InputError
from gridder.grids.run.job import Say
from gridder.grids.run.kinds import job_of
from gridder.grids.run.worker import is_in_memory, load_solver
from gridder.grids.store.reader import StoredGrid, open_stored
from gridder.grids.store.scan import scan

_MAX_POINTS = 1_000_000
_LISTED = 10


def verify(address: str, count: int, seed: int, workers: Workers, say: Say) -> None:
    """Say each finding as it comes, and raise if one is a failure."""
    if not (
        isinstance(count, Integral) and isinstance(seed, Integral) and 0 <= count <= _MAX_POINTS and seed >= 0
    ):
        raise InputError(f"points must be a whole number from 0 to {_MAX_POINTS}, and seed one from 0 on")
    grid = open_stored(address)
    _check_files(grid, say)

    with stoppable("The grid is unchanged."), workers.chosen(), current_executor() as executor:
        if is_in_memory(grid.location):
            executor = Executor()
        if count:
            executor.prepare(partial(load_solver, grid.system_source()))
        job_of(grid).verify(int(count), int(seed), executor.map, say)
    say(f"{grid.location} passes")


def _check_files(grid: StoredGrid, say: Say) -> None:
    found = scan(grid)
    faults = found.damaged[:_LISTED]
    if len(found.damaged) > _LISTED:
        faults.append(f"{len(found.damaged) - _LISTED} more files are damaged")
    if found.unfinished:
        faults.append(
            f"{grid.location} is unfinished: {len(found.unfinished)} of {len(grid.blocks())} blocks are not "
            "computed yet; `gridder run` with the grid's card, or the command that made it, finishes it"
        )
    if faults:
        raise GridderError("\n".join(faults))
    say(f"all {len(found.done)} blocks are intact")
