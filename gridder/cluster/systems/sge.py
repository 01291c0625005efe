"""The directives and commands of Grid Engine."""

import getpass
import math
import re
from collections.abc import Collection, Iterator
from typing import Any

from dask_jobqueue.sge import SGEJob

from gridder.cluster.systems.base import BatchSystem, JobId, JobState, clock, detail, run


class Sge(BatchSystem):
    name, title, prefix = "sge", "SGE", "#$"
    job_class = SGEJob
    memory_directive = r"[ ,](\w*mem\w*|[hs]_(rss|data)|virtual_free|mf|vf)="
    other_directives = (r"[ ,]h_rt=", " -q ", " -P ", " -N ", " -o ", " -e ", " -j ", " -c?wd")
    accepted = r"(?:Your job |^(?=\d+\s*$))(\d+)"

    def objections(self) -> Iterator[tuple[str, str]]:
        if self.settings.cores > 1 and not self.user_gives(" -pe "):
            example = f"directives: ['-pe smp {self.settings.cores}']"
            yield "cores", f"SGE needs your site's parallel environment, as in {example}"

    def directives(self) -> list[str]:
        # SGE does not read the script's first line, and its own choice is csh.
        given = super().directives()
        return given if any(line.startswith("-S ") for line in given) else ["-S /bin/bash", *given]

    def job_options(self) -> dict[str, Any]:
        settings = self.settings
        memory = f"mem_free={math.ceil(settings.worker_memory / 2**20)}M"
        resources = (self.configured("resource-spec") or memory).split(",")
        return {
            "queue": settings.queue,
            "project": settings.account,
            "walltime": clock(settings.walltime),
            "resource_spec": ",".join(part for part in resources if not self.overridden(part)) or memory,
        }

    def states(self, jobs: Collection[JobId]) -> dict[JobId, JobState]:
        listing = run(["qstat", "-u", getpass.getuser()]).stdout
        letters = dict(re.findall(r"^ *(\d+)(?:(?: +\S+){3} +(\S+))?", listing, re.MULTILINE))
        return {job: self._state(job, letters[job.number]) for job in jobs if job.number in letters}

    def _state(self, job: JobId, letters: str) -> JobState:
        if "E" in letters:
            reason = detail(["qstat", "-j", job.number], r"^error reason\s+\d+:(.*)")
            return JobState("held", f"state {letters}, {reason}".rstrip(", "))
        if "r" in letters or "t" in letters:
            return JobState("running")
        if "h" in letters and self.user_gives(" -hold_jid"):
            return JobState("queued", "held until another job ends")
        return JobState("held", f"state {letters}") if "h" in letters else JobState("queued")
