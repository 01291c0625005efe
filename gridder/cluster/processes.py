"""The executor on local processes, each of which makes one call at a time.

The standard library's pools do not serve. One dead worker breaks or hangs them, and unless they fork they run
the user's script again, and leave a forkserver and a resource tracker behind.
"""

import gc
import os
import pickle
import signal
import sys
import threading
import time
import traceback
import warnings
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cached_property
from multiprocessing.connection import Connection, Pipe, wait
from typing import Any, NoReturn

from gridder import progress
from gridder.cluster.cores import allocated_cores
from gridder.cluster.executor import Executor, Function, Outcome, WorkerDied, call_on_worker
from gridder.cluster.memory import keep_freed_memory
from gridder.cluster.signals import STOP_SIGNALS
from gridder.cluster.threads import ONE_THREAD, one_blas_thread
from gridder.errors import GridderError

_WORTH_FORKS = 0.25
"""The seconds of work from which forks pay."""
_WORTH_INTERPRETERS = 6.0
"""The seconds of work from which new interpreters pay. Each takes over a second to load the solver."""
_CHECK_SECONDS = 0.25
_YOUNG_OBJECTS = 50_000
"""The objects that a worker makes between searches for garbage. Its work makes next to no cycles."""


class ProcessExecutor(Executor):
    """An executor for ``count`` local processes, by default one for each allocated core."""

    def __init__(self, count: int | None) -> None:
        super().__init__()
        self._given_count = count
        self._idle: list[_Worker] = []
        self._is_prepared = False

    @cached_property
    def _count(self) -> int:
        return self._given_count or allocated_cores()

    def pays_for(self, seconds: float) -> bool:
        return (
            seconds > (_WORTH_FORKS if self._idle or _can_fork() else _WORTH_INTERPRETERS) and self._count > 1
        )

    def prepare(self, load: Callable[[], object]) -> None:
        # Forks inherit what this process has loaded, and other workers find its compiled code in the cache.
        load()
        if not self._is_prepared and _can_fork():
            self.close()  # Those that computed a boundary would each have to read its system.
        self._is_prepared = True
        self._start(self._count)

    def close(self) -> None:
        while self._idle:
            self._idle.pop().stop()

    def _start(self, count: int) -> None:
        """Bring the idle workers up to ``count``, as far as the system allows more processes."""
        with suppress(OSError):
            while len(self._idle) < count and self._count > 1:
                self._idle.append(_Worker())

    def _run(self, function: Function, waiting: deque[Any]) -> Iterator[Outcome]:
        busy: dict[Any, _Worker] = {}
        pickled = b""
        try:
            while waiting or busy:
                self._check()
                # An idle worker says nothing, unless it has died.
                for worker in self._idle[:] if waiting else ():
                    if worker.connection.poll():
                        self._idle.remove(worker)
                        worker.stop()
                self._start(min(len(waiting), self._count - len(busy)))
                if not self._idle and not busy:
                    yield from super()._run(function, waiting)
                    return
                pickled = pickled or pickle.dumps(function)
                while waiting and self._idle:
                    worker = self._idle.pop()
                    busy[worker.connection] = worker
                    worker.give(pickled, waiting.popleft())
                for connection in wait(list(busy), _CHECK_SECONDS):
                    outcome = busy[connection].outcome()
                    worker = busy.pop(connection)
                    if not isinstance(outcome.error, WorkerDied):
                        self._idle.append(worker)
                    yield outcome
        finally:
            # Nobody wants their results, and every write of theirs is atomic.
            for worker in busy.values():
                worker.stop()


class _Worker:
    """A local process, as its parent sees it."""

    def __init__(self) -> None:
        self.connection, theirs = Pipe()
        self._function = b""
        self._item: Any = None
        # Signals wait until the child has given up this process's handlers.
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, STOP_SIGNALS)
        try:
            with theirs:
                self._pid = _fork(theirs) if _can_fork() else _spawn(theirs)
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)

    def give(self, function: bytes, item: Any) -> None:
        """Ask for a call. The function, which may be large, is sent only when it changes."""
        with suppress(OSError):  # A death shows in the outcome.
            self.connection.send((None if function is self._function else function, pickle.dumps(item)))
        self._function, self._item = function, item

    def outcome(self) -> Outcome:
        try:
            return Outcome(self._item, *self.connection.recv())
        except (EOFError, OSError):
            if (status := self.stop()) > 0:
                raise GridderError(
                    f"a local worker could not go on, and ended with status {status}"
                ) from None
            return Outcome(self._item, error=WorkerDied())

    def stop(self) -> int:
        """End the process, and return its exit status, which is negative after a signal."""
        if not self.connection.closed:
            with suppress(ProcessLookupError, ChildProcessError), self.connection:
                os.kill(self._pid, signal.SIGKILL)
                return os.waitstatus_to_exitcode(os.waitpid(self._pid, 0)[1])
        return -signal.SIGKILL


def _can_fork() -> bool:
    """A fork would inherit the locks that other threads hold. Only gridder's own are known to hold none."""
    others = (thread for thread in threading.enumerate() if thread is not threading.current_thread())
    return sys.platform == "linux" and all(thread.name.startswith("gridder-") for thread in others)


def _fork(connection: Connection) -> int:
    parent = os.getpid()
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):  # It warns of any thread.
        child = os.fork()
    return child or serve(connection.fileno(), parent)


def _spawn(connection: Connection) -> int:
    """Start an interpreter that imports this same gridder, and has the connection as its standard input."""
    program = f"from {__name__} import serve; serve(0, {os.getpid()})"
    path = os.pathsep.join(map(os.path.abspath, sys.path))
    return os.posix_spawn(
        sys.executable,
        [sys.executable, "-P", "-c", program],
        {**os.environ, **ONE_THREAD, "PYTHONPATH": path},
        file_actions=[(os.POSIX_SPAWN_DUP2, connection.fileno(), 0)],
    )


def serve(descriptor: int, parent: int) -> NoReturn:
    """Make this process a worker, which answers its parent's calls until it is stopped."""
    try:
        _settle_in(parent)
        connection, function = Connection(descriptor), b""
        with one_blas_thread():
            while True:
                new_function, item = connection.recv()
                function = new_function or function
                try:
                    connection.send((call_on_worker(function, item), None))
                except Exception as error:
                    if not isinstance(error, GridderError):
                        error.add_note(f"On a worker:\n{traceback.format_exc()}")
                    connection.send((None, error))
    finally:
        # A fork must not return into its parent's program, nor run its exit handlers.
        os._exit(1)


def _settle_in(parent: int) -> None:
    # The collector would touch, and so copy, every page that a fork shares with its parent.
    gc.freeze()
    gc.set_threshold(_YOUNG_OBJECTS)
    keep_freed_memory()
    progress.fall_silent()
    for number in signal.valid_signals():
        if callable(signal.getsignal(number)):
            signal.signal(number, signal.SIG_DFL)
    # Ctrl-C reaches the whole process group, but it is the parent that stops its workers.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.pthread_sigmask(signal.SIG_UNBLOCK, STOP_SIGNALS)
    threading.Thread(target=_end_with, args=(parent,), daemon=True).start()


def _end_with(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(_CHECK_SECONDS)
    os._exit(1)
