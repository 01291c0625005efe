"""Where compiled code and prepared systems are kept between runs."""

import os
import tempfile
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


def _writable(folder: Path) -> bool:
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True
