"""The script of a job that starts workers: the part that is the same on all batch systems."""

import re
import shlex
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

from gridder.cluster.address import LOOPBACK, is_loopback
from gridder.cluster.request import BatchSettings
from gridder.cluster.systems.base import BatchSystem
from gridder.cluster.systems.known import SYSTEMS
from gridder.cluster.threads import ONE_THREAD

CERTIFICATE, KEY = "certificate.pem", "key.pem"

_ENVIRONMENT = {
    **ONE_THREAD,
    # A worker holds no results that it could spill, so it would never wake from a pause.
    "DASK_DISTRIBUTED__WORKER__MEMORY__PAUSE": "False",
}
_LONGEST_MARGIN = 300


def job_script(settings: BatchSettings) -> str:
    """The script that each job will be given, with placeholders for what is known only during a run."""
    protocol = "tls" if settings.tls else "tcp"
    address = f"{protocol}://{settings.host or 'HOST'}:{settings.port or 'PORT'}"
    keys = Path(settings.folder).absolute() / "keys-RUN"
    # dask-jobqueue makes the folder for logs at once, which a preview should not do.
    with tempfile.TemporaryDirectory() as stand_in:
        script = worker_script(replace(settings, folder=stand_in), address, "job1", keys)
    return script.replace(stand_in, settings.folder).rstrip()


def worker_script(settings: BatchSettings, scheduler: str, name: str, keys: Path | None) -> str:
    system = SYSTEMS[settings.system](settings)
    job = system.job(
        scheduler,
        name=name,
        job_name="gridder",
        cores=settings.cores,
        processes=settings.cores,
        memory=settings.worker_memory * settings.cores,
        python=shlex.quote(settings.python or sys.executable),
        log_directory=settings.folder,
        job_script_prologue=_prologue(system),
        worker_extra_args=[shlex.quote(word) for word in _worker_arguments(settings, keys)],
    )
    script: str = job.job_script()
    if settings.memory is None and system.user_gives(system.memory_directive):
        # The user's directive is the limit. Dask must not kill a worker at our default.
        script = script.replace(f"--memory-limit {job.worker_process_memory}", "--memory-limit 0")
    return script


def _prologue(system: BatchSystem) -> list[str]:
    settings = system.settings
    lines = list(system.configured("job-script-prologue") or ())
    lines += [f"module load {module} || exit" for module in settings.modules]
    if any(re.search(r"\b(module|ml) ", line) for line in lines):
        # It is a function of login shells, which a job's shell need not be.
        lines.insert(0, "command -v module >/dev/null || . /etc/profile")
    variables = _ENVIRONMENT | settings.environment
    return lines + [f"export {variable}={shlex.quote(value)}" for variable, value in variables.items()]


def _worker_arguments(settings: BatchSettings, keys: Path | None) -> list[str]:
    # Workers retire a margin before the wall time, staggered so that they do not all leave at once.
    margin = min(_LONGEST_MARGIN, settings.walltime // 4)
    words = ["--lifetime", f"{settings.walltime - margin}s", "--lifetime-stagger", f"{margin // 3}s"]
    words += ["--no-dashboard", "--dashboard-address", f"{LOOPBACK}:0"]
    if settings.interface:
        words += ["--interface", settings.interface]
    elif settings.host and is_loopback(settings.host):
        words += ["--host", settings.host]
    if settings.tls and keys is not None:
        words += ["--protocol", "tls", "--tls-ca-file", str(keys / CERTIFICATE)]
        words += ["--tls-cert", str(keys / CERTIFICATE), "--tls-key", str(keys / KEY)]
    return words
