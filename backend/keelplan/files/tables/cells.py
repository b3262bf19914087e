"""The text in a cell, rid of what typing and pasting leave in it."""

import re
import unicodedata
from functools import lru_cache

from keelplan.files.formats.grid import Cell

GUARD = "'"
"""As in a spreadsheet, a leading apostrophe says that the rest is text, exactly as it stands."""

_NOT_GIVEN = frozenset(
    {"", "-", "--", "---", "–", "—", "?", "na", "n/a", "n.a.", "#n/a", "nan", "nat"}
    | {"null", "<null>", "<na>", "none", "(blank)"}
)
_INVISIBLE = re.compile(r"\x1b\[[\d;]*m|[\x00-\x08\x0e-\x1f\x7f\xad\u200b\u2060\ufeff]")
_UNSTORABLE = re.compile("[\0\ud800-\udfff]")
_FOOTNOTE_MARK = re.compile(r"(?<=\d) ?[⁰¹²³⁴-⁹][⁰¹²³⁴-⁹, ]*$|^[⁰¹²³⁴-⁹]+ ?(?=\d)")
_TEXT_FORMULA = re.compile(r'="([^"]*)"')


class BadCell(ValueError):
    """A cell that cannot be read as its column's kind of value."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(message)
        self.code, self.message = code, message


def is_guarded(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.startswith(GUARD)


def text_of(cell: Cell) -> str:
    if not isinstance(cell, str):
        return repr(cell)
    if cell.isascii() and cell.isalnum():
        return cell
    cell = _UNSTORABLE.sub("", cell)
    if is_guarded(cell):
        return cell[1:]
    text = " ".join(unicodedata.normalize("NFC", _INVISIBLE.sub("", cell)).split())
    formula = _TEXT_FORMULA.fullmatch(text)
    return formula[1] if formula else text


def figures_of(cell: Cell) -> str:
    """The text of a number or a date, in plain digits and without a footnote's mark."""
    text = text_of(cell)
    if not text.isascii():
        text = unicodedata.normalize("NFKC", _FOOTNOTE_MARK.sub("", text))
    return text.strip()


def is_blank(cell: Cell) -> bool:
    return isinstance(cell, str) and not cell.strip()


def is_not_given(cell: Cell) -> bool:
    """Blank, or one of the ways in which people and programs write "no value"."""
    return not is_guarded(cell) and text_of(cell).lower() in _NOT_GIVEN


def caseless(text: str) -> str:
    """For comparing names, in which punctuation counts: `1-10` is not `11-0`."""
    return "".join(unicodedata.normalize("NFKC", text).casefold().split())


@lru_cache(maxsize=4096)
def keyword(text: str) -> str:
    """For comparing headers and words: letters and digits alone."""
    return "".join(filter(str.isalnum, caseless(text)))


def snake_case(text: str) -> str:
    return re.sub(r"[\W_]+", "_", unicodedata.normalize("NFKC", text).lower()).strip("_")


def shown(cell: Cell) -> str:
    """A cell as a message quotes it."""
    text = text_of(cell)
    return repr(text if len(text) <= 40 else text[:40] + "…")
