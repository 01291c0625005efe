"""A location is a folder or an fsspec URL, seen as files by key."""

import errno
import os
import re
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from gridder.errors import InputError
from gridder.storage.remote import ABSENT, Remote, entries

PARTIAL_NAME = re.compile(r"\.[0-9a-f]{16}\.partial")
"""The name of a file that is still being written."""

_URL = re.compile(r"([A-Za-z][A-Za-z0-9+.-]+::)*[A-Za-z][A-Za-z0-9+.-]+://")
"""The start of a URL, which may be a chain such as dir::s3://. Any other text is a plain path."""


class Location:
    """A folder. A file appears whole or not at all, and is on the disk when ``write`` returns."""

    is_local = True
    is_serial = False
    """Whether the store can serve only one call at a time."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self._given = os.fspath(path)
        self.address = os.path.abspath(os.path.expanduser(self._given))
        """The text by which another process finds this location with ``locate``."""

    def __str__(self) -> str:
        return self._given

    def is_file(self) -> bool:
        return os.path.lexists(self.address) and not os.path.isdir(self.address)

    def read(self, key: str) -> bytes | None:
        try:
            return Path(self.address, key).read_bytes()
        except ABSENT:
            return None

    def names(self, folder: str = "") -> list[str]:
        try:
            return sorted(os.listdir(Path(self.address, folder)))
        except ABSENT:
            return []

    def size(self) -> int:
        """The bytes in all files."""
        total = 0
        for folder, _, names in os.walk(self.address):
            for name in names:
                with suppress(FileNotFoundError):  # a live run renames its files
                    total += os.lstat(os.path.join(folder, name)).st_size
        return total

    def write(self, key: str, data: bytes, sync_name: bool = True) -> None:
        """Write a file whole. Without ``sync_name``, a power cut before ``sync_names`` may lose it."""
        with self.writing(key, sync_name) as file:
            file.write(data)

    def sync_names(self, folder: str) -> None:
        with suppress(*ABSENT):
            _sync_folder(Path(self.address, folder))

    @contextmanager
    def writing(self, key: str, sync_name: bool = True) -> Iterator[BinaryIO]:
        """An open file in a local folder, which takes its name if the ``with`` block succeeds."""
        target = Path(self.address, key)
        _make_folder(target.parent)
        partial = target.with_name(f".{secrets.token_hex(8)}.partial")
        try:
            with open(partial, "wb") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            partial.replace(target)
        except OSError as error:
            raise OSError(error.errno, error.strerror, str(target)) from None
        finally:
            partial.unlink(missing_ok=True)
        if sync_name:
            _sync_folder(target.parent)

    def remove(self, key: str) -> None:
        """Remove a file or a whole folder, if it is there."""
        target = Path(self.address, key)
        if target.is_dir() and not target.is_symlink():
            shutil.rmtree(target)
        else:
            target.unlink(missing_ok=True)


class _Url(Location):
    """A store behind fsspec. Not all of these write atomically: checksums catch a torn file."""

    is_local = False

    def __init__(self, remote: Remote) -> None:
        self.address, self._given, self._remote = remote.url, str(remote), remote
        self.is_serial = remote.has_session

    def is_file(self) -> bool:
        return bool(self._remote.call("", lambda files, path: files.isfile(path)))

    def read(self, key: str) -> bytes | None:
        with suppress(*ABSENT):
            return bytes(self._remote.call(key, lambda files, path: files.cat_file(path)))
        return None

    def names(self, folder: str = "") -> list[str]:
        with suppress(*ABSENT):
            return sorted(name.rpartition("/")[2] for name in self._remote.call(folder, entries))
        return []

    def size(self) -> int:
        return int(self._remote.call("", lambda files, path: files.du(path)))

    def write(self, key: str, data: bytes, sync_name: bool = True) -> None:
        self._remote.write(key, data)

    def sync_names(self, folder: str) -> None:
        pass

    def remove(self, key: str) -> None:
        self._remote.remove(key)


def locate(where: str | os.PathLike[str] | Location) -> Location:
    """The location of a path or URL."""
    if isinstance(where, Location):
        return where
    if not os.fspath(where):
        raise InputError("the name of the grid is empty")
    if not isinstance(where, str) or not _URL.match(where):
        return Location(where)
    remote = Remote(where)
    return Location(remote.root) if remote.is_local else _Url(remote)


def _make_folder(folder: Path) -> None:
    if not folder.is_dir():
        _make_folder(folder.parent)
        folder.mkdir(exist_ok=True)
        _sync_folder(folder.parent)


def _sync_folder(folder: Path) -> None:
    """Make a new name in the folder durable, where the file system can do so."""
    try:
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
    except OSError as error:
        if error.errno not in (errno.EINVAL, errno.ENOTSUP, errno.EACCES):
            raise
