"""The public ``build_grid``, which is ``gridder run`` as a function."""

from __future__ import annotations

from collections.abc import Mapping
from os import PathLike
from typing import TYPE_CHECKING, Any

from gridder.api.cards import card_file
from gridder.api.grid import Grid, open_grid
from gridder.cluster.workers import Workers
from gridder.errors import InputError
from gridder.grids.plan.card import grid_card
from gridder.grids.run.runner import RunRequest, run_card
from gridder.storage.location import locate

if TYPE_CHECKING:
    from distributed import Client


def build_grid(
    card: str | PathLike[str] | Mapping[str, Any],
    out: str | PathLike[str],
    workers: int | None = None,
    client: Client | None = None,
    *,
    overwrite: bool = False,
) -> Grid:
    """Compute the grid of a run card. The same call resumes it, or opens it if it is finished.

    Args:
        card: The name of a bundled card, the path of a card, or a mapping with the keys of one. In a mapping,
            ``system`` may also be a system, a family, or the mapping of either.
        out: The folder or URL of the grid.
        workers: How many local processes to use. One is this process itself. By default the card's
            ``cluster`` does the work, or else one process for each allocated core.
        client: A dask client whose workers do the work instead. It stays open.
        overwrite: Start afresh, replacing the grid at ``out``.

    Returns:
        The finished grid.
    """
    if not isinstance(out, str | PathLike):
        raise InputError(f"out must be the folder or URL of the grid, not a {type(out).__name__}")
    where, location, file = Workers.of(workers, client), locate(out), card_file(card)
    if "points" in file.fields:
        raise file.fields["points"].error("a grid needs 'axes'; System.evaluate_many takes points")
    again = "the same call, without overwrite" if overwrite else "the same call"
    with where.chosen():
        run_card(
            grid_card(file, None if overwrite else location), RunRequest(location, again, overwrite=overwrite)
        )
    return open_grid(out)
