"""The one place where bytes become text."""

import codecs
import gzip
import io
import os
import re
import zlib

from gridder.errors import InputError
from gridder.reading import limits

# UTF-32 comes first: its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_FENCE = re.compile(r"(\s*+)```\w*+ *+(?=\n)")
_INVISIBLE = re.compile("[\ufeff\u200b-\u200f\u2060\u00ad]")
_SPACES = re.compile("[\u00a0\u2000-\u200a\u202f\u205f\u3000]")
_LINE_ENDS = re.compile("\r{0,2}\n|[\r\x85\u2028\u2029\f]")


def read_text(path: str | os.PathLike[str]) -> str:
    """The text of a file in any Unicode encoding, perhaps gzipped, with plain spaces and line ends."""
    try:
        with open(path, "rb") as file:
            too_large = os.fstat(file.fileno()).st_size > limits.FILE_BYTES
            data = None if too_large else _read_bounded(file)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror or error}") from None
    except ValueError:
        raise InputError(f"{excerpt(str(path))} is not the name of a file") from None
    if data is not None and data.startswith(b"\x1f\x8b"):
        try:
            data = _read_bounded(gzip.GzipFile(fileobj=io.BytesIO(data)))
        except (OSError, EOFError, zlib.error) as error:
            raise InputError(f"{path} is a damaged gzip file: {error}") from None
    if data is None:
        raise InputError(f"{path} is larger than the limit of {limits.FILE_BYTES >> 20} MiB")
    return _unfenced(_tidy(_decode(data, str(path))))


def excerpt(text: str, length: int = 40) -> str:
    """A piece of the user's text, quoted and safe to print in a message."""
    shown = " ".join(text[: 4 * length].split())
    if len(shown) > length or len(text) > 4 * length:
        shown = shown[:length] + "..."
    return "'" + "".join(c if c.isprintable() else ascii(c)[1:-1] for c in shown) + "'"


def _read_bounded(file: io.BufferedIOBase) -> bytes | None:
    pieces, size = [], 0
    while piece := file.read(2**24):
        pieces.append(piece)
        size += len(piece)
        if size > limits.FILE_BYTES:
            return None
    return b"".join(pieces)


def _decode(data: bytes, name: str) -> str:
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError(f"{name} is a workbook or an archive; save it as plain text or CSV")
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    try:
        text = data.decode(encoding or _unmarked_encoding(data))
    except UnicodeDecodeError as error:
        if encoding or b"\0" in data:
            raise InputError(f"{name} is not text: byte {error.start} is not {error.encoding}") from None
        # The code page is unknown. Names and numbers are ASCII in all of them, and any other byte
        # becomes a character that is refused wherever it would carry meaning.
        text = data.decode("utf-8", errors="replace")
    text = text.rstrip("\0\x1a")
    if "\0" in text:
        raise InputError(f"{name} is not text: it holds zero bytes")
    return text


def _unmarked_encoding(data: bytes) -> str:
    start = data[:400]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if 4 * max(even, odd) > len(start) and 8 * min(even, odd) < len(start):
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"


def _tidy(text: str) -> str:
    if not text.isascii():
        return _LINE_ENDS.sub("\n", _SPACES.sub(" ", _INVISIBLE.sub("", text)))
    return _LINE_ENDS.sub("\n", text) if "\r" in text or "\f" in text else text


def _unfenced(text: str) -> str:
    """Without the lines of backticks that come along when text is copied from Markdown."""
    opening = _FENCE.match(text)
    if not opening or not text.rstrip().endswith("\n```"):
        return text
    return opening[1] + text[opening.end() :].rstrip().removesuffix("```")
