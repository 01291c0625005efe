"""The name of a picture that a user asks for."""

import re
from pathlib import Path

from matplotlib.backend_bases import FigureCanvasBase

from gridder.errors import InputError
from gridder.reading.targets import FileKind, checked_target

_SIGNATURE = re.compile(
    rb"\x89PNG|\xff\xd8\xff|II\*\0|MM\0\*|GIF8|RIFF....WEBP|....ftypavif"
    rb"|%PDF-1.4\n%\xac\xdc \xab\xba|(%!PS|%% Creator|<\?xml).*Matplotlib",
    re.DOTALL,
)
"""The start of a raster image, or of a vector graphic from Matplotlib. Another PDF may be a whole paper."""


def _is_picture(path: Path) -> bool:
    with open(path, "rb") as file:
        return _SIGNATURE.match(file.read(1024)) is not None


def check_target(path: str) -> None:
    """Refuse, before any work, a picture that could not be saved or that would replace another file."""
    formats = sorted(FigureCanvasBase.get_supported_filetypes())
    if Path(path).suffix[1:].lower() not in formats:
        raise InputError(f"{path}: the name of a picture must end in one of .{', .'.join(formats)}")
    if not Path(path).parent.is_dir():
        raise InputError(f"{path}: there is no folder {Path(path).parent}")
    checked_target(path, FileKind("plot", _is_picture))
