"""Locks tell which runs are at work on a grid.

A run writes a file of its own and then looks for rivals, which needs no atomic create and so works on any
store. A run on this machine lives while its process does; one elsewhere while it renews its file.
"""

import os
import re
import secrets
import socket
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Self

import psutil

from gridder.errors import GridderError
from gridder.grids.store.layout import LOCKS
from gridder.storage.location import Location
from gridder.storage.sealed import seal, unseal

RUN = "run"
"""The claim to the whole grid. Others are ``shard_claim`` and ``SETUP``."""
SETUP = "setup"
"""The further claim of the one shard that lays out the grid."""

BEAT_SECONDS = 3.0
LEASE_SECONDS = 60.0
_CLOCK_SKEW_SECONDS = 3600.0
_NAME = re.compile(r"(run|setup|shard-\d+-of-\d+)\.[0-9a-f]+")


class Busy(GridderError):
    """A live run has a claim that conflicts with ours."""


@dataclass(frozen=True)
class Holder:
    claim: str
    host: str
    machine: str
    pid: int
    born: float
    """The time at which the process began, since its number may be used again."""
    started: float
    beat: float
    granted: bool

    def __str__(self) -> str:
        return f"{self.claim.replace('-', ' ')} in process {self.pid} on {self.host}"

    def is_alive_here(self) -> bool | None:
        """Whether the process lives, or None if it belongs to another machine or container."""
        if self.machine != _machine():
            return None
        try:
            process = psutil.Process(self.pid)
            return process.status() != psutil.STATUS_ZOMBIE and abs(process.create_time() - self.born) < 2
        except psutil.Error:
            # Some sites hide other users' processes.
            return None if psutil.pid_exists(self.pid) else False


def shard_claim(index: int, count: int) -> str:
    return f"shard-{index}-of-{count}"


def live_holders(location: Location) -> list[Holder]:
    """The runs that seem to be at work, without waiting to see them renew their locks."""
    holders = (_holder(location.read(f"{LOCKS}/{name}")) for name in _lock_names(location))
    return [
        holder
        for holder in holders
        if holder and holder.granted and holder.claim != SETUP
        if (alive := holder.is_alive_here()) or (alive is None and time.time() - holder.beat < LEASE_SECONDS)
    ]


class Lock:
    """A lock holds a claim within a ``with`` block, or raises Busy."""

    def __init__(self, location: Location, claim: str, say: Callable[[str], None] = lambda _: None) -> None:
        self._location, self._claim, self._say = location, claim, say
        self._name = f"{claim}.{secrets.token_hex(8)}"
        self._key = f"{LOCKS}/{self._name}"
        self._started = time.time()
        self._granted = self._lost = False
        self._writing = threading.Lock()
        self._released = threading.Event()
        self._heart = threading.Thread(name="gridder-lock", target=self._beat, daemon=True)

    def __enter__(self) -> Self:
        self._write()
        self._heart.start()
        try:
            self._outwait_rivals()
            self._granted = True
            self._write()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        self._released.set()
        self._heart.join()
        with suppress(OSError, GridderError):
            self._location.remove(self._key)

    def check(self) -> None:
        if self._lost:
            raise GridderError(f"this run's lock on {self._location} was removed, perhaps by another run")

    def _outwait_rivals(self) -> None:
        names = [name for name in _lock_names(self._location) if name != self._name]
        rivals = [name for name in names if _conflict(self._claim, name.partition(".")[0])]
        first: dict[str, bytes] = {}
        begin, told = time.monotonic(), False
        while rivals := [name for name in rivals if self._in_doubt(name, first, begin)]:
            if not told and time.monotonic() - begin > 2 * BEAT_SECONDS:
                self._say(
                    f"waiting up to {LEASE_SECONDS:.0f} s to see if a run on another host is still alive"
                )
                told = True
            time.sleep(BEAT_SECONDS / 20)

    def _in_doubt(self, name: str, first: dict[str, bytes], begin: float) -> bool:
        """Whether to look again. Removes the lock of a dead rival, and raises Busy for a live one."""
        key = f"{LOCKS}/{name}"
        data = self._location.read(key)
        if data is None:
            return False
        holder = _holder(data)
        alive = holder.is_alive_here() if holder else None
        age = time.time() - holder.beat if holder else 0
        # Hundreds of shards may ask for the set-up, again and again, so they do not watch each other.
        renewed = data != first.setdefault(name, data) or (self._claim == SETUP and abs(age) < LEASE_SECONDS)
        if holder and (alive or (alive is None and renewed)):
            # Of two that ask at once, the one with the smaller name goes on.
            if holder.granted or name < self._name or time.monotonic() - begin > 2 * LEASE_SECONDS:
                raise Busy(f"{self._location} is in use: {holder} is still alive")
            return True
        # Clocks may differ, so even a lock that looks expired is watched for a few beats.
        patience = LEASE_SECONDS if age < LEASE_SECONDS else 3 * BEAT_SECONDS * (age < _CLOCK_SKEW_SECONDS)
        if alive is None and time.monotonic() - begin < patience:
            return True
        self._location.remove(key)
        return False

    def _write(self) -> None:
        with self._writing:
            born = psutil.Process().create_time()
            process = (socket.gethostname(), _machine(), os.getpid(), born)
            holder = Holder(self._claim, *process, self._started, time.time(), self._granted)
            self._location.write(self._key, seal(asdict(holder)))

    def _beat(self) -> None:
        while not self._lost and not self._released.wait(BEAT_SECONDS):
            # A full disk or a slow server shows in the run's own writes.
            with suppress(OSError, GridderError):
                self._lost = self._location.read(self._key) is None
                if not self._lost:
                    self._write()


def _conflict(ours: str, theirs: str) -> bool:
    if ours == theirs or SETUP in (ours, theirs):
        return ours == theirs
    # Shards are disjoint only if they cut the grid into the same number of parts.
    return ours.partition("-of-")[2] != theirs.partition("-of-")[2]


def _lock_names(location: Location) -> list[str]:
    return [name for name in location.names(LOCKS) if _NAME.fullmatch(name)]


def _holder(data: bytes | None) -> Holder | None:
    record = unseal(data)
    return Holder(**record.facts) if record else None


def _machine() -> str:
    """The identity that two processes share if they can see each other's process numbers."""
    with suppress(OSError):
        boot = Path("/proc/sys/kernel/random/boot_id").read_text().strip()
        return f"{socket.gethostname()} {boot} {os.readlink('/proc/self/ns/pid')}"
    return socket.gethostname()
