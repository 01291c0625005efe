"""Calls to a store behind fsspec are made safe here against the habits of its back ends."""

import os
import re
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

from gridder.errors import InputError
from gridder.forks import LOADING, fork_safe_lock

ABSENT = (FileNotFoundError, NotADirectoryError, IsADirectoryError)

_BUCKETS = {"s3", "s3a", "gs", "gcs", "abfs", "abfss", "az", "oss", "oci"}
"""The stores without folders. Asked to make one, they make its bucket."""
_SESSIONS = {"ftp", "sftp", "ssh"}
"""The stores with one connection, which serves one call at a time, and which the server ends when idle."""
_CACHES = {"simplecache", "filecache", "blockcache", "cached"}
"""The links of a chain that go on serving a file after another process has replaced it."""

_Result = TypeVar("_Result")


class Remote:
    def __init__(self, url: str) -> None:
        self.url = url
        schemes = {part.partition("://")[0] for part in url.split("::")}
        self._has_buckets, self.has_session = bool(schemes & _BUCKETS), bool(schemes & _SESSIONS)
        self._caches = schemes & _CACHES
        self._turn = fork_safe_lock()
        try:
            self._connect()
        except (ImportError, ValueError, TypeError) as error:
            raise InputError(
                f"cannot use a URL that starts with '{url.partition(':')[0]}': {error}"
            ) from None
        except Exception as error:
            raise self._unreachable("", error) from None
        self.is_local = "local" in self._files.protocol

    def __str__(self) -> str:
        return re.sub(r"(://[^/:@]*):[^/]*@", r"\1:***@", self.url)

    def __reduce__(self) -> tuple[Any, ...]:
        return Remote, (self.url,)

    def call(self, key: str, action: Callable[[Any, str], _Result]) -> _Result:
        """Call ``action(file system, path)``, which must be safe to repeat."""
        with self._turn:
            try:
                return self._attempt(key, action)
            except Exception as error:  # every back end has errors of its own
                if _means_absent(error):
                    raise
                # Buckets' clients try again by themselves. Elsewhere a connection may have ended, or another
                # process may have made the same folder.
                if self._has_buckets:
                    raise self._unreachable(key, error) from None
            try:
                return self._attempt(key, action)
            except Exception as error:
                raise error if _means_absent(error) else self._unreachable(key, error) from None

    def write(self, key: str, data: bytes) -> None:
        if self._caches:
            raise InputError(
                f"{self} cannot be written through a cache, which would hide the files of other processes: "
                f"leave out '{min(self._caches)}::'"
            )

        def put(files: Any, path: str) -> None:
            if not self._has_buckets:
                _make_folders(files, path.rpartition("/")[0])
            files.pipe_file(path, data)

        try:
            self.call(key, put)
        except FileNotFoundError as error:
            if self._has_buckets:
                raise InputError(
                    f"the bucket of {self} does not exist: check its name, or create it"
                ) from None
            raise self._unreachable(key, error) from None

    def remove(self, key: str) -> None:
        """Remove a file or a whole folder, if it is there."""

        def delete(files: Any, path: str) -> None:
            _remove(files, path, files.info(path)["type"] == "directory", self._has_buckets)

        with suppress(*ABSENT):
            self.call(key, delete)

    def _connect(self) -> None:
        with LOADING:
            # A lookup in a folder is spared this import, which takes 0.02 s.
            from fsspec.core import url_to_fs

            self._files, root = url_to_fs(
                self.url, **({"skip_instance_cache": True} if self.has_session else {})
            )
        self.root: str = root.rstrip("/") or root
        self._connected_in: int | None = os.getpid()

    def _attempt(self, key: str, action: Callable[[Any, str], _Result]) -> _Result:
        if self._connected_in != os.getpid():
            self._connect()
        # Other processes write here too, so a cached listing would be stale.
        self._files.invalidate_cache()
        try:
            return action(self._files, f"{self.root.rstrip('/')}/{key}".rstrip("/") or self.root)
        except BaseException as error:
            if self.has_session and not _means_absent(error):
                self._connected_in = None  # it may be in the middle of an answer
            raise

    def _unreachable(self, key: str, cause: Exception) -> OSError:
        place = f"{self}/{key}".rstrip("/")
        error = OSError(f"cannot reach {place}: {type(cause).__name__}: {cause}")
        error.errno = getattr(cause, "errno", None)
        return error


def entries(files: Any, folder: str) -> dict[str, bool]:
    """The paths in a folder, and whether each is a folder."""
    found = {each["name"].rstrip("/"): each["type"] == "directory" for each in files.ls(folder, detail=True)}
    if list(found) == [f"{folder}/{folder.rpartition('/')[2]}"] and files.isfile(folder):
        return {}  # FTP lists a file as its own content
    return {path: is_folder for path, is_folder in found.items() if path != folder}


def _make_folders(files: Any, folder: str) -> None:
    """Make a folder and its parents. Workers race to make them, and each level can be lost once."""
    for _ in range(folder.count("/")):
        with suppress(Exception):
            files.makedirs(folder, exist_ok=True)
            return
        files.invalidate_cache()
    files.makedirs(folder, exist_ok=True)


def _remove(files: Any, path: str, is_folder: bool, has_buckets: bool) -> None:
    """Remove a path. fsspec's ``rm`` fails on FTP for a plain file, and takes * ? [ as a pattern."""
    if not is_folder:
        files.rm_file(path)
    elif has_buckets and not re.search(r"[*?[]", path):
        files.rm(path, recursive=True)  # a thousand files in one request
    else:
        for entry in entries(files, path).items():
            _remove(files, *entry, has_buckets)
        with suppress(*ABSENT):
            files.rmdir(path)


def _means_absent(error: BaseException) -> bool:
    """Whether an error means that a file is absent. fsspec says so after any error of FTP."""
    return isinstance(error, ABSENT) and not re.match(r"4\d\d ", str(error.__cause__))
