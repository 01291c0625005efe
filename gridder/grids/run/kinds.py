"""The job of each kind of card, and of each kind of dataset."""

from gridder.grids.plan.card import Card
from gridder.grids.points.card import PointCard
from gridder.grids.run.grid_job import GridJob
from gridder.grids.run.job import Job
from gridder.grids.run.points_job import PointsJob
from gridder.grids.store.reader import StoredGrid, StoredPoints

AnyCard = Card | PointCard

JOB_OF_CARD: dict[type, type[Job]] = {Card: GridJob, PointCard: PointsJob}
_JOB_OF_DATASET: dict[type, type[Job]] = {StoredGrid: GridJob, StoredPoints: PointsJob}


def job_of(dataset: StoredGrid) -> Job:
    return _JOB_OF_DATASET[type(dataset)](dataset)
