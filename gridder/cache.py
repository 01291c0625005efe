"""What is kept between runs, such as compiled code, in a folder that many processes and machines share.

There is no index and no lock, since locks do not reach across the nodes of every file system. An entry is one
file, named after all that it depends on, so writers that race have the same thing to write.
"""

import hashlib
import os
import shutil
import sys
import tempfile
from contextlib import suppress
from functools import cache
from pathlib import Path


@cache
def cache_folder() -> Path | None:
    """The first writable of $GRIDDER_CACHE, the user's cache folder and a private temporary one."""
    chosen = os.environ.get("GRIDDER_CACHE")
    if chosen and _writable(Path(chosen)):
        return Path(chosen)
    home = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")) / "gridder"
    if home.is_absolute() and _writable(home):
        return home
    try:
        shared = Path(tempfile.gettempdir()) / f"gridder-{os.getuid()}"
    except OSError:
        return None
    # Compiled code is loaded from here, so a folder that someone else planted must not be used.
    return shared if _writable(shared) and shared.lstat().st_uid == os.getuid() else None


def read_entry(name: str, folder: Path | None = None) -> bytes | None:
    """What was saved under this name, or None if it is absent or damaged."""
    folder = folder or cache_folder()
    if folder is None:
        return None
    try:
        claimed, _, data = (folder / name).read_bytes().partition(b"\n")
    except OSError:
        return None
    return data if claimed == _checksum(name, data) else None


def write_entry(name: str, data: bytes, folder: Path | None = None) -> None:
    """Replace an entry in one step. A full or vanished disk costs only the time to make it again."""
    folder = folder or cache_folder()
    if folder is None or not _writable(folder):
        return
    target = folder / name
    partial = target.with_name(f".{os.urandom(8).hex()}.partial")
    with suppress(OSError):
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            partial.write_bytes(_checksum(name, data) + b"\n" + data)
            if target.is_dir():
                shutil.rmtree(target)
            partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)


def drop_old_entries(subfolder: str, kept: int) -> None:
    """Leave only so many, those that were written last."""
    if folder := cache_folder():
        with suppress(OSError):
            for path in sorted((folder / subfolder).iterdir(), key=lambda path: -path.stat().st_mtime)[kept:]:
                path.unlink()


@cache
def code_digest(layer: str) -> str:
    """What tells the code in a folder of the package from any other, found without importing it."""
    digest = hashlib.sha256(f"{sys.implementation.cache_tag} {sys.abiflags}".encode())
    for folder, _, names in sorted(os.walk(os.path.join(os.path.dirname(__file__), layer))):
        for name in sorted(name for name in names if name.endswith(".py")):
            with open(os.path.join(folder, name), "rb", buffering=0) as file:
                digest.update(file.read())
    return digest.hexdigest()


def _checksum(name: str, data: bytes) -> bytes:
    """It covers the name, so that one entry cannot pass for another."""
    return hashlib.sha256(name.encode() + b"\n" + data).hexdigest().encode()


def _writable(folder: Path) -> bool:
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True
