"""The directives and commands of HTCondor."""

import re
import subprocess
from collections.abc import Collection, Iterator
from itertools import pairwise
from typing import Any

from dask_jobqueue.core import Job
from dask_jobqueue.htcondor import HTCondorJob

from gridder.cluster.systems.base import BatchSystem, JobId, JobState, run

_RUNNING, _REMOVED, _COMPLETED, _HELD = "2", "3", "4", "5"


class _LoginShellJob(HTCondorJob):
    """A job in a login shell, which has the site's commands, such as ``module``."""

    executable = "/bin/bash"

    def job_script(self) -> str:
        return str(super().job_script()).replace('\nArguments = "', '\nArguments = "-l ', 1)


class HTCondor(BatchSystem):
    name, title = "htcondor", "HTCondor"
    job_class = HTCondorJob
    directive_form = (r"[+\w][\w.]*\s*=.+", "name = value")
    expands_dollar = True
    memory_directive = r"(?i)^ (\+|my\.)?request_?memory\s*="
    accepted = r"submitted to cluster (\d+)"

    def objections(self) -> Iterator[tuple[str, str]]:
        if self.settings.queue:
            yield "queue", "HTCondor has no queues; put what your site asks for in 'directives'"
        if {"executable", "arguments"} & set(map(_meaning, self.settings.directives)):
            yield "directives", "the job's executable and arguments start the workers, and cannot be changed"

    def directives(self) -> list[str]:
        site = self.configured("job-extra-directives") or {}
        return [*(f"{name} = {value}" for name, value in site.items()), *self.settings.directives]

    def job_options(self) -> dict[str, Any]:
        return {"disk": self.configured("disk") or "1GiB"}

    def job(self, scheduler: str, **common: Any) -> Job:
        needs_site = self.settings.modules or self.configured("job-script-prologue")
        kind = _LoginShellJob if needs_site else HTCondorJob
        job = kind(scheduler, job_extra_directives={}, **common, **self.job_options())
        # Some sites refuse jobs that stream their output.
        ours = {name: value for name, value in job.job_header_dict.items() if not name.startswith("Stream_")}
        ours |= {"transfer_executable": "False", "+MaxRuntime": self.settings.walltime}
        ours |= {"accounting_group": self.settings.account} if self.settings.account else {}
        theirs = (map(str.strip, line.split("=", 1)) for line in self.directives())
        # Of two names for one thing, the later stands alone.
        lines = {_meaning(name): (name, value) for name, value in [*ours.items(), *theirs]}
        job.job_header_dict = dict(lines.values())
        return job

    def send(self, path: str) -> subprocess.CompletedProcess[str]:
        return run(["condor_submit", *self._extra("submit"), path])

    def states(self, jobs: Collection[JobId]) -> dict[JobId, JobState]:
        listing = run(["condor_q", *self._schedd(), "-autoformat", "ClusterId", "JobStatus", "HoldReason"])
        states = {}
        for number, status, reason in re.findall(r"^ *(\d+) *(\d?) *(.*)", listing.stdout, re.MULTILINE):
            if status == _HELD:
                states[JobId(number)] = JobState("held", "" if reason == "undefined" else reason)
            elif status not in (_REMOVED, _COMPLETED):
                states[JobId(number)] = JobState("running" if status == _RUNNING else "queued")
        return {job: states[job] for job in jobs if job in states}

    def cancel_at(self, place: str, numbers: list[str]) -> None:
        run(["condor_rm", *(self._extra("cancel") or self._schedd()), *(f"{n}.0" for n in numbers)])

    def _extra(self, command: str) -> list[str]:
        return list(map(str, self.configured(f"{command}-command-extra") or ()))

    def _schedd(self) -> list[str]:
        """The options that name where the jobs were sent, if that is not the usual place."""
        options = {"-name": "-name", "-n": "-name", "-remote": "-name", "-r": "-name", "-pool": "-pool"}
        pairs = pairwise(self._extra("submit"))
        return [word for option, value in pairs if option in options for word in (options[option], value)]


def _meaning(directive: str) -> str:
    """The attribute that a command sets: one for RequestMemory, request_memory and +RequestMemory."""
    name = re.sub(r"^my\.", "+", directive.partition("=")[0].strip().lower())
    return re.sub(r"^\+?request_?", "request", name)
