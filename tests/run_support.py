"""A tiny card, and ways to run it and to look at the result."""

import os
import subprocess
import sys
import time
from pathlib import Path

from gridder.cli.main import main

GRIDDER = [sys.executable, "-m", "gridder"]
BRANCHES, TRUNKS = 30, 3
CONTOURS = 1 + TRUNKS + BRANCHES

CARD = f"""\
system: hj-1l
fixed: {{p4sq: 13/25}}
axes:
  l: {{values: [0.25, 0.5, 0.75]}}
  z: {{values: [{", ".join(f"{1 + 3 * index}/101" for index in range(BRANCHES))}]}}
map:
  s12: p4sq / z
  s13: p4sq * l * (z - 1) / z
tolerance: 1e-10
orders: [0, 1, 2]
outputs: [B2, B9]
"""


def write_card(folder, text=CARD, name="tiny.yaml"):
    path = Path(folder, name)
    path.write_text(text)
    return path


def gridder(*words):
    """The exit status of a command, run in this process."""
    return main([str(word) for word in words])


def threads_client():
    """A dask client whose workers are threads of this process: quick to reach, and open to monkeypatching."""
    from gridder.cluster.client import own_scheduler

    return own_scheduler(n_workers=2, threads_per_worker=1, processes=False, memory_limit=0)


def start(*words, **options):
    """A command in a process group of its own, as a shell would start it."""
    command = [*GRIDDER, *map(str, words)]
    return subprocess.Popen(command, stderr=subprocess.PIPE, text=True, start_new_session=True, **options)


def wait_for(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.002)
    return result


def files(folder):
    """The files of a grid by key, without locks and half-written files."""
    return {
        os.path.relpath(os.path.join(parent, name), folder): Path(parent, name)
        for parent, _, names in os.walk(folder)
        for name in names
        if not parent.endswith("locks") and not name.startswith(".")
    }


def bits(grid):
    """The bytes of the dataset and of the seeds. Receipts and the seeds' first lines hold timings."""
    return {
        key: path.read_bytes().split(b"\n", 2)[2] if "/seeds/" in key else path.read_bytes()
        for key, path in files(grid).items()
        if "/receipts/" not in key
    }


def finished(grid):
    """When each file of the finished blocks, and each seed, was written."""
    found = files(grid)
    blocks = [key.rpartition("/")[2] for key in found if "/receipts/" in key]
    keys = [key for key in found if "/receipts/" in key or "/seeds/" in key]
    keys += [
        key for block in blocks for key in (f"value/c.{block}.0.0", f"error/c.{block}.0") if key in found
    ]
    return {key: (found[key].stat().st_ino, found[key].stat().st_mtime_ns) for key in keys}


def blocks_done(grid):
    return len(list(Path(grid).glob("bookkeeping/receipts/[0-9]*")))
