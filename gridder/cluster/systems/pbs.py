"""The directives and commands of PBS Professional and OpenPBS."""

import getpass
import re
from collections.abc import Collection
from typing import Any

from dask_jobqueue.pbs import PBSJob, pbs_format_bytes_ceil

from gridder.cluster.systems.base import BatchSystem, JobId, JobState, clock, detail, run

_CORES = r"[ ,:](-l)?(select|nodes|ncpus|procs)="


class Pbs(BatchSystem):
    name, title, prefix = "pbs", "PBS", "#PBS"
    job_class = PBSJob
    memory_directive = r"[ ,:](-l)?p?v?mem="
    other_directives = (_CORES, r"[ ,](-l)?walltime=", " -q", " -A", " -N", " -o", " -e")
    accepted = r"^(\d+)(?:\.(\S+))?\s*$"

    def job_options(self) -> dict[str, Any]:
        settings = self.settings
        return {
            "queue": settings.queue,
            "account": settings.account,
            "walltime": clock(settings.walltime),
            "resource_spec": self._resources(),
        }

    def states(self, jobs: Collection[JobId]) -> dict[JobId, JobState]:
        # A queue on another server is written queue@server.
        chosen = [*self.directives(), f"-q {self.settings.queue or self.configured('queue')}"]
        servers = re.findall(r"-q\s*[^\s@]*(@\S+)", " ".join(chosen))
        listing = run(["qstat", "-u", getpass.getuser(), *servers[:1]]).stdout
        # The state stands last but one, before the elapsed time.
        letters = dict(re.findall(r"^ *(\d+).* ([A-Z]) +\S+ *$", listing, re.MULTILINE))
        listed = re.findall(r"^ *(\d+)", listing, re.MULTILINE)
        return {
            job: self._state(job, letters.get(job.number, "Q"))
            for job in jobs
            if job.number in listed and letters.get(job.number) not in ("C", "F")
        }

    def cancel_at(self, place: str, numbers: list[str]) -> None:
        run(["qdel", *(_full_name(JobId(number, place)) for number in numbers)])

    def _resources(self) -> str | None:
        """Our request for resources. PBS refuses a select statement beside one for the whole job."""
        if self.user_gives(r"[ ,](-l)?select="):
            return None
        if self.user_gives(self.memory_directive):
            return f"ncpus={self.settings.cores}"
        if self.user_gives(_CORES):
            return f"mem={pbs_format_bytes_ceil(self.settings.worker_memory * self.settings.cores)}"
        return None

    def _state(self, job: JobId, letter: str) -> JobState:
        if letter != "H":
            return JobState("running" if letter in "RE" else "queued")
        if self.user_gives("depend="):
            return JobState("queued", "held until another job ends")
        return JobState("held", detail(["qstat", "-f", _full_name(job)], r"^ *comment = (.*(?:\n\t.*)*)"))


def _full_name(job: JobId) -> str:
    return f"{job.number}.{job.place}".rstrip(".")
