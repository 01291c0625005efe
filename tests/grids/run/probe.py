"""Run at the start of each process: notes each task. On request one dies or fails, or the last waits."""

import os
import signal
import time
from pathlib import Path

from gridder.grids.plan import compute

folder, compute_task = Path(os.environ["PROBE_FOLDER"]), compute.compute_task


def probed(plan, system, task, seed):
    with open(folder / "computed", "a") as notes:
        notes.write(f"{task.name}\n")
    if (folder / f"die-{task.name}").exists():
        os.kill(os.getpid(), signal.SIGKILL)
    if (folder / f"fail-{task.name}").exists():
        raise ZeroDivisionError("as asked")
    is_last = len(set((folder / "computed").read_text().split())) == len(plan.tasks)
    while is_last and (folder / "hold").exists():
        time.sleep(0.01)
    return compute_task(plan, system, task, seed)


compute.compute_task = probed
