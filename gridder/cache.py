"""The cache: results that are kept between runs, as docs/cache.md describes.

An entry is one file, named by a digest of its key, of the source text that made it and of the libraries'
versions. So nothing is ever invalidated: changed code asks for other names, and unused entries make room.
There is no index, and no entry relies on a lock, since locks do not reach across the nodes of every file
system, and writers that race have the same thing to write. A lock only spares them long work.
"""

import fcntl
import hashlib
import os
import re
import stat
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from functools import cache, lru_cache, partial
from importlib import metadata

PACKAGE = os.path.dirname(__file__)
MOST_BYTES = 2 * 10**9
"""The size of a cache's folder, beyond which the entries that were used least recently are deleted."""

_LEAST_BYTES = 10**5
"""An entry counts as at least this large, so that a folder never has too many to list quickly."""
_LISTINGS = 100
"""A process lists the folder at its first write, and this often while it writes ``MOST_BYTES``."""
_LIBRARIES = ("llvmlite", "mpmath", "numba", "numpy", "python-flint", "sympy")
_OWN_NAME = re.compile(r"[a-z]+-[0-9a-f]{64}(\.[0-9a-f]{16}\.partial)?")
_CHECK_SECONDS = 0.2
"""Writes within this time share one look at whether the source has been edited."""
_STARTED = time.time()

_bytes_until_listing = 0


@dataclass(frozen=True)
class Cache:
    """The entries of one kind. A key is any value whose ``repr`` says all that the entry depends on."""

    kind: str
    """The kind is one word in lower case, with which the names of the files begin."""
    code: tuple[str, ...] = (PACKAGE,)
    """The files and folders of all source text that the entries depend on."""
    variable: str = "GRIDDER_CACHE"
    """The environment variable that is asked first for a place."""

    def read(self, key: object) -> bytes | None:
        """The entry, or None if it is absent, is damaged, or could have been written by another user."""
        with suppress(OSError), self._folder() as folder:
            name = self._name(key)
            with open(name, "rb", opener=partial(_open_in, folder)) as file:
                status = os.fstat(file.fileno())
                if stat.S_ISREG(status.st_mode) and _is_private(status):
                    checksum, _, data = file.read().partition(b"\n")
                    if checksum == _checksum(name, data):
                        os.utime(file.fileno())
                        return data
        return None

    def write(self, key: object, data: bytes) -> None:
        """Replace an entry in one step. A full or vanished disk costs only the time to make it again."""
        with suppress(OSError), self._folder() as folder:
            _require_unedited(self.code, time.monotonic() // _CHECK_SECONDS)
            name = self._name(key)
            unfinished = f"{name}.{os.urandom(8).hex()}.partial"
            try:
                with open(unfinished, "xb", opener=partial(_open_in, folder)) as file:
                    file.write(_checksum(name, data) + b"\n" + data)
                os.replace(unfinished, name, src_dir_fd=folder, dst_dir_fd=folder)
            finally:
                with suppress(FileNotFoundError):
                    os.unlink(unfinished, dir_fd=folder)
            _make_room(folder, len(data))

    def get(self, key: object, make: Callable[[], bytes]) -> bytes:
        """The entry, which is made and written if need be."""
        if (data := self.read(key)) is None:
            self.write(key, data := make())
        return data

    @contextmanager
    def locked(self, key: object) -> Iterator[None]:
        """Wait for other processes in a block of this key. Without locks the block is entered at once."""
        with ExitStack() as stack:
            with suppress(OSError), self._folder() as folder:
                name = self._name(("lock", key))
                fcntl.lockf(
                    stack.enter_context(open(name, "ab", opener=partial(_open_in, folder))), fcntl.LOCK_EX
                )
            yield

    def remove(self, key: object) -> None:
        with suppress(OSError), self._folder() as folder:
            os.unlink(self._name(key), dir_fd=folder)

    def _name(self, key: object) -> str:
        digest = hashlib.sha256(repr((_versions(), code_digest(self.code), key)).encode())
        return f"{self.kind}-{digest.hexdigest()}"

    @contextmanager
    def _folder(self) -> Iterator[int]:
        """The user's own folder, held open so that nobody can swap it once it has been checked."""
        for place in filter(None, _places(self.variable)):
            path = os.path.join(place, f"gridder-{os.geteuid()}")
            try:
                os.makedirs(path, mode=0o700, exist_ok=True)
                folder = os.open(path, os.O_RDONLY | os.O_DIRECTORY | os.O_NOFOLLOW)
            except OSError:
                continue
            try:
                if _is_private(os.fstat(folder)) and os.access(path, os.W_OK):
                    yield folder
                    return
            finally:
                os.close(folder)
        raise OSError("there is no folder for the cache")


def _places(variable: str) -> Iterator[str | None]:
    yield os.environ.get(variable)
    yield os.environ.get("GRIDDER_CACHE")
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    if os.path.isabs(home):
        yield os.path.join(home, "gridder")
    yield tempfile.gettempdir()


def _open_in(folder: int, name: str, flags: int) -> int:
    """Open a file without following a link or waiting for a pipe. A new one is private whatever the umask."""
    return os.open(name, flags | os.O_NOFOLLOW | os.O_NONBLOCK, 0o600, dir_fd=folder)


def _is_private(status: os.stat_result) -> bool:
    """Whether this user alone can write to a file or folder. Entries are run as code, or trusted as right."""
    return status.st_uid == os.geteuid() and not status.st_mode & (stat.S_IWGRP | stat.S_IWOTH)


def _checksum(name: str, data: bytes) -> bytes:
    """The checksum covers the name, so that one entry cannot pass for another."""
    return hashlib.sha256(name.encode() + b"\n" + data).hexdigest().encode()


def _make_room(folder: int, written: int) -> None:
    """Delete the entries that were used least recently, and never a file of another name."""
    global _bytes_until_listing
    _bytes_until_listing -= max(written, _LEAST_BYTES)
    if _bytes_until_listing > 0:
        return
    _bytes_until_listing, room, entries = MOST_BYTES // _LISTINGS, MOST_BYTES, []
    for name in filter(_OWN_NAME.fullmatch, os.listdir(folder)):
        with suppress(FileNotFoundError):  # Other processes delete and rename too.
            status = os.lstat(name, dir_fd=folder)
            entries.append((status.st_mtime_ns, max(status.st_size, _LEAST_BYTES), name))
    for _, size, name in sorted(entries, reverse=True):
        if (room := room - size) < 0:
            with suppress(OSError):
                os.unlink(name, dir_fd=folder)


@cache
def _versions() -> list[str]:
    """The versions of Python and of the libraries that compute, found without importing them."""
    found = (each.version for name in _LIBRARIES for each in metadata.distributions(name=name))
    return [sys.version, *found]


@cache
def _sources(code: tuple[str, ...]) -> list[str]:
    files = [path for path in code if not os.path.isdir(path)]
    for folder, _, names in (level for path in code for level in os.walk(path)):
        files += (os.path.join(folder, name) for name in names if name.endswith(".py") and name[0] != ".")
    return sorted(files)


@cache
def code_digest(code: tuple[str, ...] = (PACKAGE,)) -> str:
    """The digest of the text alone, so that checkouts and installs of the same code share their entries."""
    digest = hashlib.sha256()
    for path in _sources(code):
        with open(path, "rb", buffering=0) as file:
            digest.update(file.read() + b"\0")
    _require_unedited(code, time.monotonic())
    return digest.hexdigest()


@lru_cache(maxsize=1)
def _require_unedited(code: tuple[str, ...], moment: float) -> None:
    """Raise OSError after an edit or an upgrade under a running program: the text is not what runs then."""
    if any(_STARTED < os.stat(path).st_ctime <= time.time() for path in _sources(code)):
        raise OSError("the source has changed since the program started")
