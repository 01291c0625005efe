"""The one place where bytes become text."""

import codecs
import gzip
import os
import zlib

from gridder.errors import InputError
from gridder.reading import limits

_PLAIN_SPACING = str.maketrans(
    dict.fromkeys("\ufeff\u200b\u200c\u200d\u200e\u200f\u2060\u00ad", "")
    | dict.fromkeys([0xA0, *range(0x2000, 0x200B), 0x202F, 0x205F, 0x3000], " ")
    | dict.fromkeys("\r\f\x85\u2028\u2029", "\n")
)
"""Invisible characters go, and each kind of space or line end becomes the plain one."""
_GZIP_MARK = b"\x1f\x8b"
_PIECE_BYTES = 2**24


def read_text(path: str | os.PathLike[str]) -> str:
    """The text of a file, with plain spaces and line ends. It is UTF-8 unless it has the mark of UTF-16.

    A byte that is not UTF-8, such as a letter of an old code page in a comment, becomes U+FFFD. That
    character is refused wherever it would carry meaning.
    """
    data = _read_bytes(path)
    is_wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    text = data.decode("utf-16" if is_wide else "utf-8", errors="replace")
    if "\0" in text:
        raise InputError(
            f"{path} is not text: it holds zero bytes, as a workbook or an archive does; "
            "save it as plain text or CSV, in UTF-8"
        )
    return text.replace("\r\n", "\n").translate(_PLAIN_SPACING)


def excerpt(text: str, length: int = 40) -> str:
    """A piece of the user's text, quoted and safe to print in a message."""
    shown = " ".join(text[: 4 * length].split())
    if len(shown) > length or len(text) > 4 * length:
        shown = shown[:length] + "..."
    return "'" + "".join(c if c.isprintable() else ascii(c)[1:-1] for c in shown) + "'"


def _read_bytes(path: str | os.PathLike[str]) -> bytearray:
    """The bytes of a file, unpacked if it is gzipped."""
    data = bytearray()
    try:
        with open(path, "rb") as stored:
            size = os.fstat(stored.fileno()).st_size
            file = gzip.GzipFile(fileobj=stored) if stored.peek().startswith(_GZIP_MARK) else stored
            while size <= limits.FILE_BYTES and (piece := file.read(_PIECE_BYTES)):
                data += piece
                size = len(data)
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise InputError(f"{path} is a damaged gzip file: {error}") from None
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror or error}") from None
    except ValueError:
        raise InputError(f"{excerpt(str(path))} is not the name of a file") from None
    if size > limits.FILE_BYTES:
        raise InputError(f"{path} is larger than the limit of {limits.FILE_BYTES >> 20} MiB")
    return data
