"""The keeper of a run's batch jobs."""

import time
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from distributed import Client

from gridder.cluster.jobs import worker_script
from gridder.cluster.request import BatchSettings
from gridder.cluster.systems.base import CommandFailed, JobId, JobState
from gridder.cluster.systems.known import SYSTEMS
from gridder.errors import GridderError
from gridder.progress import duration, log

_LOOK_SECONDS = 1
_ASK_SECONDS = (2, 60)
"""The shortest and longest interval at which the batch system is asked about silent jobs."""
_REMIND_SECONDS = (10, 600)
"""The shortest and longest interval between reminders that no job has started."""
_SILENT_SECONDS = 60
_HELD_SECONDS = 10
"""The patience with a held job. Some holds lift by themselves, as when input has been spooled."""
_SUBMITTED_AT_ONCE = 20
_FAILED_STARTS_PER_JOB = 3
_SUBMITTED = JobState("queued")


@dataclass
class _BatchJob:
    """A job that this run has submitted."""

    id: JobId
    state: JobState = _SUBMITTED
    seen: float | None = None
    """The time at which one of its workers was last connected."""
    held_since: float | None = None


class Keeper:
    """A keeper keeps a run's batch jobs up to their number, and says why it waits for them."""

    def __init__(self, settings: BatchSettings, client: Client, keys: Path | None) -> None:
        self._settings, self._client, self._keys = settings, client, keys
        self._system = SYSTEMS[settings.system](settings)
        self._jobs: dict[str, _BatchJob] = {}
        self._count = self._failed_starts = 0
        self._next_look = self._next_ask = self._next_submit = 0.0
        self._ask_interval = _ASK_SECONDS[0]
        self._idle_since = self._reminded = time.monotonic()
        self._last_complaint = ""

    def keep(self) -> None:
        now = time.monotonic()
        if now < self._next_look:
            return
        self._next_look = now + _LOOK_SECONDS
        connected = self._client.sync(self._connected)
        for name in connected & self._jobs.keys():
            self._jobs[name].seen, self._jobs[name].held_since, self._failed_starts = now, None, 0
        silent = [name for name in self._jobs if name not in connected]
        if not silent:
            self._ask_interval, self._next_ask = _ASK_SECONDS[0], now
        elif now >= self._next_ask:
            self._drop_useless(silent, now)
        if now >= self._next_submit:
            self._submit(now)
        if connected:
            self._idle_since = self._reminded = now
        else:
            self._remind(now)

    def cancel_all(self) -> None:
        self._system.cancel([job.id for job in self._jobs.values()])

    async def _connected(self) -> set[str]:
        workers = self._client.cluster.scheduler.workers.values()
        return {str(worker.name).partition("-")[0] for worker in workers}

    def _drop_useless(self, silent: list[str], now: float) -> None:
        """Cancel and forget the jobs that have ended, stay held, or have lost their workers."""
        states = self._states([self._jobs[name].id for name in silent])
        dropped = []
        for name in silent:
            job = self._jobs[name]
            if states is not None and job.id in states:
                self._note(job, states[job.id], now)
            if job.held_since is not None and now - job.held_since >= _HELD_SECONDS:
                log(f"job {job.id} is still held, and is cancelled")
            elif (states is not None and job.id not in states) or now - (job.seen or now) > _SILENT_SECONDS:
                log(f"job {job.id} has ended" + (" before its workers connected" if job.seen is None else ""))
            else:
                continue
            self._failed_starts += job.seen is None
            dropped.append(self._jobs.pop(name))
        self._system.cancel([job.id for job in dropped])
        if dropped:
            self._ask_interval = _ASK_SECONDS[0]
        releases = [job.held_since + _HELD_SECONDS for job in self._jobs.values() if job.held_since]
        self._next_ask = min([now + self._ask_interval, *releases])
        self._ask_interval = min(2 * self._ask_interval, _ASK_SECONDS[1])
        if self._failed_starts >= _FAILED_STARTS_PER_JOB * self._settings.jobs:
            raise GridderError(self._why_none_starts(dropped))

    def _states(self, jobs: list[JobId]) -> dict[JobId, JobState] | None:
        try:
            return self._system.states(jobs)
        except CommandFailed as failure:
            if str(failure) != self._last_complaint:
                log(f"{self._system.title} does not list the jobs, so they are taken to be alive: {failure}")
            self._last_complaint = str(failure)
            return None

    def _note(self, job: _BatchJob, state: JobState, now: float) -> None:
        job.state = state
        if state.phase != "held":
            job.held_since = None
        elif job.held_since is None:
            job.held_since = now
            log(f"job {job.id} is {_describe(state)}")

    def _why_none_starts(self, dropped: list[_BatchJob]) -> str:
        if held := [job.state for job in dropped if job.held_since is not None]:
            return f"{self._failed_starts} jobs in a row did not start: the last was {_describe(held[-1])}"
        return (
            f"{self._failed_starts} jobs in a row ended before their workers reached "
            f"{self._client.scheduler.address}: see their logs in {self._settings.folder}"
        )

    def _remind(self, now: float) -> None:
        shortest, longest = _REMIND_SECONDS
        if now - self._reminded >= min(max(self._reminded - self._idle_since, shortest), longest):
            self._reminded = now
            counts = Counter(_describe(job.state) for job in self._jobs.values())
            jobs = ", ".join(f"{count} {text}" for text, count in counts.most_common(3)) or "none"
            log(f"waiting for workers, for {duration(now - self._idle_since)} so far; jobs: {jobs}")

    def _submit(self, now: float) -> None:
        for _ in range(min(self._settings.jobs - len(self._jobs), _SUBMITTED_AT_ONCE)):
            self._count += 1
            name = f"job{self._count}"
            script = worker_script(self._settings, self._client.scheduler.address, name, self._keys)
            try:
                self._jobs[name] = _BatchJob(self._system.submit(script))
            except CommandFailed as failure:
                message = f"{self._system.submit_command} did not take the job: {failure}"
                if not self._jobs:
                    raise GridderError(message) from None
                # Sites limit the jobs that a user may queue. Go on with those that we have.
                log(message)
                self._next_submit = now + _ASK_SECONDS[1]
                return
            self._next_ask = max(self._next_ask, time.monotonic() + _ASK_SECONDS[0])
            log(f"submitted job {self._jobs[name].id}")


def _describe(state: JobState) -> str:
    return f"{state.phase} ({state.reason})" if state.reason else state.phase
