"""Bytes to text, in whatever encoding a person's program saved them."""

import codecs
import re
import unicodedata
from pathlib import Path

from keelplan.files.limits import MAX_FILE_BYTES, MEGABYTE
from keelplan.notices import InputError

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN = "cp1252"
_ALPHABETS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874"]
_TWO_BYTE_PAGES = ["cp932", "cp949", "gb18030", "big5"]
_SAMPLE = 200_000
_CONTROL = re.compile("[\x00-\x08\x0e-\x1f]")
_CODE_FENCE = re.compile(r"\A(\s*)```\w*")
_STRAY_BYTE = re.compile("[\udc80-\udcff]")


def read_bytes(path: Path, *, max_bytes: int = MAX_FILE_BYTES) -> bytes:
    """A file's content, or an `InputError` that says why it cannot be had."""
    try:
        with path.open("rb") as stream:
            content = (
                b"" if (over := path.stat().st_size > max_bytes) else stream.read(max_bytes + 1)
            )
    except OSError as error:
        message = f"Cannot be opened: {error.strerror}. Check the path."
        raise InputError.single("unreadable_file", message, file=str(path)) from None
    if over or len(content) > max_bytes:
        message = f"The file is over the limit of {max_bytes / MEGABYTE:.3g} MB."
        raise InputError.single("too_large", message, file=path.name)
    return content


def write_bytes(path: Path, content: bytes) -> None:
    """Write a file that the user named, or raise an `InputError` that says why it cannot be."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
    except OSError as error:
        message = f"Cannot be written: {error.strerror}. Choose another place."
        raise InputError.single("unwritable_file", message, file=str(path)) from None


def read_text(path: Path, *, max_bytes: int = MAX_FILE_BYTES) -> str:
    """A file's text, with no byte-order mark and with `\\n` ending its lines."""
    return decode(read_bytes(path, max_bytes=max_bytes), file=path.name)


def decode(content: bytes, *, file: str | None = None) -> str:
    """The text of `content`, with no byte-order mark and with `\\n` ending its lines."""
    return decode_and_tell(content, file=file)[0]


def decode_and_tell(
    content: bytes, *, file: str | None = None, code_page: str | None = None
) -> tuple[str, str | None]:
    """As `decode`, with the code page that had to be guessed, if one had.

    `code_page` is used for content that is not Unicode.
    """
    guessed = None
    encoding = _marked_encoding(content) or "utf-8"
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError:
        if not encoding.startswith("utf-8"):
            raise _not_text(file) from None
        if code_page:
            text = _in_code_page(content, code_page, file)
        else:
            text, guessed = _guess(content.removeprefix(codecs.BOM_UTF8))
    start = text[:4096]
    if len(_CONTROL.findall(start)) > 2 + len(start) / 20:
        raise _not_text(file)
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n"), guessed


def without_code_fence(text: str) -> str:
    """Text copied from a README or a chat, on the rows where it stood."""
    bare, fenced = _CODE_FENCE.subn(r"\1", text)
    return bare.rstrip().removesuffix("```") if fenced else text


def as_typed(text: str) -> str:
    """A file of settings, with its accents composed as those of a table's names are."""
    return unicodedata.normalize("NFC", without_code_fence(text.removeprefix("\ufeff")))


def _marked_encoding(content: bytes) -> str | None:
    for mark, name in _MARKS:
        if content.startswith(mark):
            return name
    # UTF-16 with no mark: Latin text leaves every other byte zero.
    if content[1:8:2] == b"\0" * 4 and all(content[0:8:2]):
        return "utf-16-le"
    if content[0:8:2] == b"\0" * 4 and all(content[1:8:2]):
        return "utf-16-be"
    return None


def _in_code_page(content: bytes, code_page: str, file: str | None) -> str:
    try:
        return content.decode(code_page)
    except (LookupError, ValueError):
        message = f"The text is not in the encoding {code_page}. Save it as UTF-8."
        raise InputError.single("not_text", message, file=file) from None


def _guess(content: bytes) -> tuple[str, str]:
    sample = content[:_SAMPLE].decode("utf-8", errors="surrogateescape")
    strays = len(_STRAY_BYTE.findall(sample))
    if 0 < strays <= len(re.findall("[\xa0-\u024f\u2010-\u20ac]", sample)):
        return _with_strays_as_western(content), f"UTF-8 mixed with {_WESTERN}"
    # Western text has an accent here and there; other scripts fill whole words with high bytes.
    lines = b"\n".join(line for line in content.splitlines() if not line.isascii())[:_SAMPLE]
    runs = [len(run) for run in re.findall(rb"[\x80-\xff]+", lines)]
    if 2 * sum(length for length in runs if length > 2) >= sum(runs):
        from charset_normalizer import from_bytes

        words = b" ".join(re.findall(rb"(?:[\x80-\xff][\x40-\x7e]?)+", lines))
        # Alphabets keep their letters in the top quarter of the bytes; the others roam below it.
        is_alphabet = len(re.findall(rb"[\x80-\xbf]", words)) <= sum(runs) / 20
        pages = _ALPHABETS if is_alphabet else [*_TWO_BYTE_PAGES, *_ALPHABETS]
        if best := from_bytes(words, cp_isolation=pages).best():
            return content.decode(best.encoding, errors="replace"), best.encoding
    return content.decode(_WESTERN, errors="replace"), _WESTERN


def _with_strays_as_western(content: bytes) -> str:
    def western(stray: re.Match[str]) -> str:
        return stray[0].encode(errors="surrogateescape").decode(_WESTERN, errors="replace")

    return _STRAY_BYTE.sub(western, content.decode(errors="surrogateescape"))


def _not_text(file: str | None) -> InputError:
    message = "This is not text, or it is damaged. Save it again, as CSV or xlsx if it is a table."
    return InputError.single("not_text", message, file=file)
