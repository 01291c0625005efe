"""The number of cores that this process may use."""

import os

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


def allocated_cores() -> int:
    """The least of what the affinity mask, the cgroup's quota and the batch job allow."""
    # Dask takes 0.1 s to import, which only long work should pay.
    from dask.system import cpu_count

    # HTCondor states a job's cores as OMP_NUM_THREADS. Elsewhere that variable limits only threads.
    names = [*_ALLOCATIONS, *["OMP_NUM_THREADS"] * ("_CONDOR_SCRATCH_DIR" in os.environ)]
    texts = (os.environ.get(name, "").strip() for name in names)
    return min([cpu_count(), *(int(text) for text in texts if text.isdecimal() and int(text))])
