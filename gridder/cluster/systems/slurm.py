"""The directives and commands of SLURM."""

import getpass
import os
import re
from collections.abc import Collection
from typing import Any

from dask_jobqueue.slurm import SLURMJob

from gridder.cluster.systems.base import BatchSystem, JobId, JobState, clock, run

_FOR_EVER = re.compile(
    r"[Hh]eld|HoldMaxRequeue|DependencyNeverSatisfied|Partition(Time|Node)Limit|PartitionConfig|BadConstraints"
    r"|Invalid(Account|QOS)|(Account|QOS)NotAllowed|Max\w*Per(Job|Node)|QOSMin"
)
"""The reasons for waiting that time does not cure."""


class Slurm(BatchSystem):
    name, title, prefix = "slurm", "SLURM", "#SBATCH"
    job_class = SLURMJob
    memory_directive = r" --mem(-per-\w+)?[= ]"
    other_directives = (
        r" (-t|--time[= ])",
        r" (-p|--partition)",
        r" (-A|--account)",
        r" (-c|--cpus-per-(task|gpu))",
        r" (-n|--ntasks[= ])",
        r" (-J|--job-name)",
        r" (-o|--output)",
        r" (-e|--error)",
    )
    accepted = r"(?:Submitted batch job |^)(\d+)(?:(?: on cluster |;)(\S+))?\s*$"

    def job_options(self) -> dict[str, Any]:
        settings = self.settings
        return {"queue": settings.queue, "account": settings.account, "walltime": clock(settings.walltime)}

    def states(self, jobs: Collection[JobId]) -> dict[JobId, JobState]:
        states = {}
        for cluster in sorted({job.place for job in jobs}):
            # Without --all, hidden partitions are left out.
            options = ["--all", "--noheader", "--format=%i %T %r", "--user", getpass.getuser()]
            listing = _ask("squeue", cluster, options)
            for number, state, reason in re.findall(r"^ *(\d+)\S* +(\S+) *(.*)", listing, re.MULTILINE):
                states[JobId(number, cluster)] = _state(state, reason.strip())
        return {job: states[job] for job in jobs if job in states}

    def cancel_at(self, place: str, numbers: list[str]) -> None:
        _ask("scancel", place, numbers)


def _ask(program: str, cluster: str, options: list[str]) -> str:
    # Users keep filters in variables such as SQUEUE_PARTITION, which would hide our jobs.
    environment = {key: value for key, value in os.environ.items() if not key.startswith(program.upper())}
    return run([program, *(["-M", cluster] if cluster else []), *options], environment=environment).stdout


def _state(state: str, reason: str) -> JobState:
    if state == "RUNNING":
        return JobState("running")
    if state in ("SPECIAL_EXIT", "REQUEUE_HOLD", "RESV_DEL_HOLD") or _FOR_EVER.search(reason):
        return JobState("held", reason)
    return JobState("queued", "" if reason == "None" else reason)
