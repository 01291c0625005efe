"""The protocol between a run and a kind of dataset. Grids and scattered points each implement it."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple, Protocol

from gridder.grids.plan.pilots import Mapper
from gridder.grids.plan.plan import Task
from gridder.grids.store.header import MissingData
from gridder.grids.store.layout import BlockIndex, Layout
from gridder.storage.location import Location

Say = Callable[[str], object]
Products = tuple[Mapping[str, bytes], Mapping[BlockIndex, Sequence[Any]]]
"""The seeds that a task makes, by name, and the arrays of each block that it fills."""


class Draft(NamedTuple):
    """A dataset as planned, before anything is written."""

    plan: bytes
    layout: Layout


class Job(Protocol):
    """The work on one stored dataset."""

    nodes: str
    """The word in messages for the places that have values."""
    unit: str
    """The word in messages for the tasks."""

    def __init__(self, dataset: Any) -> None: ...

    @staticmethod
    def draft(card: Any, location: Location, old: Any, mapper: Mapper) -> Draft:
        """Plan a card. If there is an ``old`` job of it, keep that plan as far as it can be read."""

    @property
    def plan(self) -> Any:
        """The stored plan. Raises ``MissingData`` if it is damaged."""

    @property
    def stages(self) -> Sequence[Sequence[Task]]:
        """The tasks, parents first. A stage needs all of those before it, and the last fills the blocks."""

    @property
    def notes(self) -> Sequence[str]:
        """The planner's messages for the user."""

    def covers(self, card: Any) -> bool:
        """Whether the plan holds all that its card now asks for."""

    def compute(self, task: Task) -> Products:
        """Run a task, whose parent's seeds are stored."""

    def audit(self, mapper: Mapper) -> dict[str, Any]:
        """Judge the accuracy from the stored values. The verdict has the keys passed, worst and messages."""

    def report_miss(self) -> None:
        """End a run whose dataset is complete, but has not passed its audit."""

    def verify(self, count: int, seed: int, mapper: Mapper, say: Say) -> None:
        """Compare with fresh values at ``count`` random places. Say each finding, and raise at a failure."""


def intact_plan(job: Job | None) -> Any:
    """The plan of a job, if there is one and it can be read."""
    with suppress(MissingData):
        return job and job.plan
    return None
