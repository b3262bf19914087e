"""Bytes to text, in whatever encoding a person's program saved them."""

import codecs
from pathlib import Path

from keelplan.notices import InputError

MAX_FILE_BYTES = 200 * 2**20

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path, *, max_bytes: int = MAX_FILE_BYTES) -> bytes:
    """A file's content, or an `InputError` that says why it cannot be had."""
    try:
        with path.open("rb") as stream:
            content = stream.read(max_bytes + 1)
    except OSError as error:
        message = f"Cannot be opened: {error.strerror}. Check the path."
        raise InputError.single("unreadable_file", message, file=str(path)) from None
    if len(content) > max_bytes:
        message = f"The file is over the limit of {max_bytes / 2**20:g} MB. Split it."
        raise InputError.single("too_large", message, file=path.name)
    return content


def read_text(path: Path, *, max_bytes: int = MAX_FILE_BYTES) -> str:
    """A file's text, with no byte-order mark and with `\\n` ending its lines."""
    return decode(read_bytes(path, max_bytes=max_bytes), file=path.name)


def decode(content: bytes, *, file: str | None = None) -> str:
    """The text of `content`, with no byte-order mark and with `\\n` ending its lines."""
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    if encoding is None and b"\0" in content[:2]:
        encoding = "utf-16-le" if content[0] else "utf-16-be"
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        text = content.decode("cp1252", errors="replace")
    if "\0" in text:
        raise InputError.single("not_text", "This is not a text file.", file=file)
    return text.replace("\r\n", "\n").replace("\r", "\n")
