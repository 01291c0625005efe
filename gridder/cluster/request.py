"""The settings of a run's batch jobs."""

from dataclasses import dataclass, field

_USUAL_MEMORY = 2 * 2**30


@dataclass(frozen=True)
class BatchSettings:
    """The section ``cluster`` of a card. docs/clusters.md explains each key."""

    system: str
    jobs: int = 1
    cores: int = 1
    """The number of workers in each job."""
    memory: int | None = None
    """The bytes for each worker, if the card names them."""
    walltime: int = 3600
    queue: str | None = None
    account: str | None = None
    directives: tuple[str, ...] = ()
    modules: tuple[str, ...] = ()
    environment: dict[str, str] = field(default_factory=dict)
    python: str | None = None
    folder: str = "gridder-jobs"
    host: str | None = None
    interface: str | None = None
    port: int = 0
    tls: bool = True

    @property
    def worker_memory(self) -> int:
        return self.memory or _USUAL_MEMORY
