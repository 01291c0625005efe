"""The directives and commands of IBM Spectrum LSF."""

import math
import re
import subprocess
from collections.abc import Collection
from pathlib import Path
from typing import Any

from dask_jobqueue.lsf import LSFJob

from gridder.cluster.systems.base import BatchSystem, CommandFailed, JobId, JobState, run

_STATES = {
    "RUN": JobState("running"),
    "PSUSP": JobState("held", "state PSUSP"),
    "USUSP": JobState("held", "state USUSP"),
    "SSUSP": JobState("queued", "suspended by LSF"),
}
_ENDED = ("DONE", "EXIT", "ZOMBI")


class Lsf(BatchSystem):
    name, title, prefix = "lsf", "LSF", "#BSUB"
    job_class = LSFJob
    memory_directive = r" -M|rusage\[[^]]*\bmem\s*="
    other_directives = (" -W ?[0-9]", " -q", " -P", " -n", r"span\[", " -J ", " -oo? ", " -eo? ")
    accepted = r"Job <(\d+)>"

    def job_options(self) -> dict[str, Any]:
        settings = self.settings
        hours, minutes = divmod(math.ceil(settings.walltime / 60), 60)
        return {"queue": settings.queue, "project": settings.account, "walltime": f"{hours:02}:{minutes:02}"}

    def send(self, path: str) -> subprocess.CompletedProcess[str]:
        # Most sites read the directives only of a script that comes on standard input.
        if self.configured("use-stdin") is False:
            return super().send(path)
        return run(["bsub"], Path(path).read_text())

    def states(self, jobs: Collection[JobId]) -> dict[JobId, JobState]:
        try:
            listing = run(["bjobs", "-noheader", "-o", "jobid stat"]).stdout
        except CommandFailed as failure:
            # Some versions end with status 255 when there is nothing to list.
            if not re.search(r"No (\w+ )?jobs? found", str(failure)):
                raise
            return {}
        words = dict(re.findall(r"^ *(\d+) *(\w*)", listing, re.MULTILINE))
        return {
            job: _STATES.get(words[job.number], JobState("queued"))
            for job in jobs
            if words.get(job.number, "DONE") not in _ENDED
        }
