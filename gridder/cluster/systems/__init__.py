"""Private: one file for each batch system."""

import signal
import sys
import threading
from importlib import import_module

from gridder.errors import GridderError

# As dask-jobqueue is imported it takes over Ctrl-C, which only the main thread can do.
if "dask_jobqueue" not in sys.modules:
    if threading.current_thread() is not threading.main_thread():
        raise GridderError(
            "to use a card's cluster from a thread, first import dask_jobqueue in the main one"
        )
    _handler = signal.getsignal(signal.SIGINT)
    import_module("dask_jobqueue")
    signal.signal(signal.SIGINT, signal.SIG_DFL if _handler is None else _handler)
