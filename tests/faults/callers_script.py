"""A user's script with no main guard, which prints what each public call changes in its process."""

import gc
import json
import logging
import multiprocessing
import os
import signal
import sys
import threading
import warnings

# What these libraries set up for themselves as they are imported is no doing of gridder's.
import dask
import distributed
import numpy as np
import psutil
import sympy  # noqa: F401
import xarray  # noqa: F401
import zarr  # noqa: F401
from threadpoolctl import threadpool_info, threadpool_limits

SYSTEM = {
    "variables": ["x"],
    "masters": ["f"],
    "equations": {"x": [["eps/x"]]},
    "boundary": {"at": {"x": 1}, "values": [1]},
    "orders": [0, 1],
}
BUBBLE = {
    "variables": ["s"],
    "loop_momenta": ["k"],
    "external_momenta": ["p"],
    "kinematics": {"p^2": "s"},
    "propagators": ["1 - k^2", "1 - (k + p)^2"],
    "integrals": {"bubble": "F[1,1]"},
}
CARD = {"system": SYSTEM, "axes": {"x": {"range": (1, 3)}}, "tolerance": 1e-9}


def state():
    loggers = {name: logging.getLogger(name) for name in ("", "mine", "asyncio", "tornado", "distributed")}
    return {
        "logging": {name: (x.level, x.handlers[:], x.filters[:], x.propagate) for name, x in loggers.items()},
        "disabled logging": logging.root.manager.disable,
        "warnings": (warnings.filters[:], warnings.showwarning),
        "dask": repr({key: value for key, value in dask.config.config.items() if key != "jobqueue"}),
        "handlers": {number: signal.getsignal(number) for number in signal.valid_signals()},
        "mask": signal.pthread_sigmask(signal.SIG_BLOCK, []),
        "BLAS": threadpool_info()[0]["num_threads"],
        "numpy's errors": np.geterr(),
        "environment": dict(os.environ),
        "gc": (gc.isenabled(), gc.get_threshold(), gc.get_freeze_count(), gc.callbacks[:]),
        "start method": multiprocessing.get_start_method(allow_none=True),
        "children, such as a forkserver or a resource tracker": psutil.Process().children(),
        "hooks": (sys.excepthook, threading.excepthook, sys.stdout, sys.stderr, sys.getrecursionlimit()),
    }


def call(name, function, *arguments, **options):
    before = state()
    result = function(*arguments, **options)
    changed = {key: f"{before[key]} -> {value}" for key, value in state().items() if value != before[key]}
    print(json.dumps({name: changed}), flush=True)
    return result


logging.basicConfig(level=logging.WARNING)
logging.getLogger("mine").setLevel(logging.DEBUG)
signal.signal(signal.SIGUSR2, lambda *_: None)
signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGUSR1])
threadpool_limits(2)
where = json.loads(sys.argv[1])
if method := where.pop("start_method", None):
    multiprocessing.set_start_method(method)
if where.pop("terminal", False):
    sys.stderr.isatty = lambda: True
if where.pop("client", False):
    loopback = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": None}
    cluster = distributed.LocalCluster(
        1, processes=False, scheduler_kwargs={"dashboard_address": "127.0.0.1:0"}, **loopback
    )
    where["client"] = distributed.Client(cluster, set_as_default=False)

gridder = call("import", __import__, "gridder")
family = call("load_family", gridder.load_family, BUBBLE)
call("Family.evaluate", family.evaluate, {"s": 5}, 30, **where)
call("derive", family.derive, **where)
system = call("load_system", gridder.load_system, SYSTEM)
call("evaluate", system.evaluate, {"x": 2})
grid = call("build_grid", gridder.build_grid, CARD, "grid", **where)
call("evaluate_many", system.evaluate_many, {"x": np.linspace(1, 3, 300)}, **where)
grid = call("open_grid", gridder.open_grid, "grid")
call("lookup", grid, 2.0)
call("verify", grid.verify, 4, **where)
call("a card's cluster", gridder.build_grid, CARD | {"cluster": {"system": "slurm"}}, "grid", **where)
malloc = sys.modules["gridder.cluster.memory"].keep_freed_memory
print(json.dumps({"malloc": {"tuned": True} if malloc.cache_info().misses else {}}))
