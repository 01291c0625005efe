"""The interface that each batch system implements.

dask-jobqueue writes the job script, and so heeds a site's settings for it. The commands are run from here,
since its own lose the reason for a refusal and the cluster that took a job.
"""

import re
import subprocess
import tempfile
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from typing import Any, ClassVar, Literal, NamedTuple

import dask
from dask_jobqueue.core import Job

from gridder.cluster.request import BatchSettings
from gridder.errors import GridderError
from gridder.progress import stage

_ANSWER_SECONDS = 120


class CommandFailed(GridderError):
    """A command of the batch system failed. The message is what it said."""


class JobId(NamedTuple):
    """The name by which a batch system knows a job."""

    number: str
    place: str = ""
    """The cluster or server that has the job, if the batch system named one."""

    def __str__(self) -> str:
        return f"{self.number} on {self.place}" if self.place else self.number


class JobState(NamedTuple):
    """The state of a job that has not ended."""

    phase: Literal["queued", "running", "held"]
    """A held job will not start unless someone steps in."""
    reason: str = ""


class BatchSystem(ABC):
    """A batch system writes, submits, lists and cancels the jobs of one kind."""

    name: ClassVar[str]
    """The system's name in a card, and in dask-jobqueue's settings."""
    title: ClassVar[str]
    job_class: ClassVar[type[Job]]
    prefix: ClassVar[str]
    """The text that starts a directive in a script."""
    directive_form: ClassVar[tuple[str, str]] = ("-.+", "-x value")
    """A pattern for a user's directive, and an example of one."""
    expands_dollar: ClassVar[bool] = False
    memory_directive: ClassVar[str]
    """A pattern that finds any way to ask for memory."""
    other_directives: ClassVar[tuple[str, ...]]
    """A pattern for each other resource that we ask for."""
    accepted: ClassVar[str]
    """A pattern for the answer to a submission. Its groups are the fields of ``JobId``."""

    def __init__(self, settings: BatchSettings) -> None:
        self.settings = settings

    @abstractmethod
    def job_options(self) -> dict[str, Any]:
        """The arguments of ``job_class`` that are special to this system."""

    @abstractmethod
    def states(self, jobs: Collection[JobId]) -> dict[JobId, JobState]:
        """The states of the jobs that have not ended. Raises CommandFailed if the system does not say."""

    def objections(self) -> Iterator[tuple[str, str]]:
        """The keys of the card that this system cannot follow, and why."""
        yield from ()

    def job(self, scheduler: str, **common: Any) -> Job:
        job = self.job_class(scheduler, job_extra_directives=[], **common, **self.job_options())
        ours = [line for line in job.job_header.splitlines() if not self.overridden(line)]
        job.job_header = "\n".join([*ours, *(f"{self.prefix} {line}" for line in self.directives())])
        return job

    def directives(self) -> list[str]:
        """The user's own directives, from dask-jobqueue's settings and from the card."""
        return [*(self.configured("job-extra-directives") or ()), *self.settings.directives]

    def user_gives(self, pattern: str) -> bool:
        return any(re.search(pattern, f" {line}") for line in self.directives())

    def overridden(self, line: str) -> bool:
        """Whether the user has a directive of their own for what this one of ours asks."""
        patterns = (self.memory_directive, *self.other_directives)
        return any(re.search(pattern, f" {line}") and self.user_gives(pattern) for pattern in patterns)

    def configured(self, key: str) -> Any:
        return dask.config.get(f"jobqueue.{self.name}.{key}", None)

    @property
    def submit_command(self) -> str:
        return str(self.job_class.submit_command)

    def submit(self, script: str) -> JobId:
        with tempfile.NamedTemporaryFile("w", suffix=".sh") as file:
            file.write(script)
            file.flush()
            answer = self.send(file.name)
        # Sites print notices here too, which may hold numbers.
        found = re.findall(self.accepted, answer.stdout, re.MULTILINE)
        if not found:
            raise CommandFailed(_said(answer) or "it gave no job number")
        return JobId(found[-1]) if isinstance(found[-1], str) else JobId(*found[-1])

    def send(self, path: str) -> subprocess.CompletedProcess[str]:
        return run([self.submit_command, path])

    def cancel(self, jobs: Collection[JobId]) -> None:
        """Cancel jobs. They may have ended already, so a failure means nothing."""
        for place in sorted({job.place for job in jobs}):
            with suppress(CommandFailed):
                self.cancel_at(place, [job.number for job in jobs if job.place == place])

    def cancel_at(self, place: str, numbers: list[str]) -> None:
        run([str(self.job_class.cancel_command), *numbers])


def run(
    words: list[str], text_in: str = "", environment: Mapping[str, str] | None = None
) -> subprocess.CompletedProcess[str]:
    options: dict[str, Any] = {"input": text_in, "env": environment, "timeout": _ANSWER_SECONDS}
    try:
        with stage(f"waiting for {words[0]}"):
            result = subprocess.run(words, capture_output=True, text=True, errors="replace", **options)
    except subprocess.TimeoutExpired:
        raise CommandFailed(f"no answer from {words[0]} in {_ANSWER_SECONDS} s") from None
    except OSError as error:
        raise CommandFailed(f"cannot run {words[0]} on this machine: {error.strerror}") from None
    if result.returncode:
        raise CommandFailed(_said(result) or f"{words[0]} ended with status {result.returncode}")
    return result


def detail(words: list[str], pattern: str) -> str:
    """The first group of a pattern in a command's answer, on one line, or nothing."""
    with suppress(CommandFailed):
        if found := re.search(pattern, run(words).stdout, re.MULTILINE):
            return " ".join(found[1].replace("\n\t", "").split())
    return ""


def clock(seconds: int) -> str:
    return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"


def _said(result: subprocess.CompletedProcess[str]) -> str:
    return " ".join(f"{result.stdout} {result.stderr}".split())
