"""The number of cores that this process may use.

Dask counts them too, but overlooks batch jobs, and its import would add a tenth to a short flow.
"""

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

_ALLOCATIONS = (
    "SLURM_CPUS_PER_TASK",
    "SLURM_CPUS_ON_NODE",
    "NSLOTS",  # Grid Engine
    "NCPUS",  # PBS Pro
    "PBS_NUM_PPN",  # Torque
    "PBS_NP",
    "LSB_DJOB_NUMPROC",  # LSF
    "PYTHON_CPU_COUNT",
)
"""The variables in which batch systems state a job's cores. Many sites enforce them in no other way."""
_OWN_CGROUPS, _CGROUPS = Path("/proc/self/cgroup"), Path("/sys/fs/cgroup")


def allocated_cores() -> int:
    """The least of what the affinity mask, the cgroups and the batch job allow."""
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    # HTCondor states a job's cores as OMP_NUM_THREADS. Elsewhere that variable limits only threads.
    names = [*_ALLOCATIONS, *["OMP_NUM_THREADS"] * ("_CONDOR_SCRATCH_DIR" in os.environ)]
    texts = (os.environ.get(name, "").strip() for name in names)
    limits = [usable, *_quotas(), *(int(text) for text in texts if text.isdecimal())]
    return min(limit for limit in limits if limit > 0)


def _quotas() -> Iterator[int]:
    """The processor quotas of this process's cgroups and of their parents, rounded up to whole cores."""
    with suppress(OSError):
        for line in _OWN_CGROUPS.read_text().splitlines():
            _, controllers, path = line.split(":", 2)
            group = Path(path.lstrip("/"))
            # Version 1 names its controllers, and version 2 does not.
            files = ["cpu.cfs_quota_us", "cpu.cfs_period_us"] if controllers else ["cpu.max"]
            for folder in (_CGROUPS / controllers / each for each in (group, *group.parents)):
                with suppress(OSError, ValueError):  # No limit is written as "max", or as -1.
                    quota, period = map(int, " ".join((folder / name).read_text() for name in files).split())
                    yield math.ceil(quota / period)
