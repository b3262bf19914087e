"""Warnings and errors for users: a stable code, a sentence, and the place it is about."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Self

_NAMED = 5


@dataclass(frozen=True, slots=True)
class Notice:
    """One thing that is wrong or worth knowing. The message says what to do about it."""

    code: str
    message: str
    file: str | None = None
    sheet: str | None = None
    row: int | None = None
    """As an editor or a spreadsheet numbers it: the first line is 1."""
    column: str | None = None
    """A table's column, or the dotted key of a setting such as `actions.overlay.unit_cost`."""

    def __str__(self) -> str:
        parts = (
            self.file,
            self.sheet and f"sheet {self.sheet}",
            self.row and f"row {self.row}",
            self.column and (f"column {self.column}" if self.row else self.column),
        )
        place = ", ".join(part for part in parts if part)
        text = f"{self.message} [{self.code}]"
        return f"{place}: {text}" if place else text


class InputError(ValueError):
    """Input that cannot be used, with everything that is wrong with it."""

    def __init__(self, notices: Iterable[Notice]) -> None:
        self.notices = tuple(notices)
        super().__init__(self.notices)

    def __str__(self) -> str:
        return "\n".join(map(str, self.notices))

    @classmethod
    def single(
        cls, code: str, message: str, *, file: str | None = None, column: str | None = None
    ) -> Self:
        return cls([Notice(code, message, file=file, column=column)])


def refuse_if_any(errors: Iterable[Notice]) -> None:
    """Raise the gathered errors together, if there are any."""
    if gathered := tuple(errors):
        raise InputError(gathered)


def some_of(names: Collection[str]) -> str:
    """The first few names, and how many more there are."""
    more = len(names) - _NAMED
    return ", ".join(sorted(names)[:_NAMED]) + (f" and {more:,} more" if more > 0 else "")


def counted(code: str, facility_ids: Collection[str], message: str) -> Iterator[Notice]:
    """One warning for all the cases of a kind, if there are any."""
    if facility_ids:
        cases = "1 case" if len(facility_ids) == 1 else f"{len(facility_ids):,} cases"
        yield Notice(code, f"{message} ({cases}: {some_of(set(facility_ids))}.)")


def suggestion(name: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known name, or nothing."""
    by_folded = {other.casefold(): other for other in known}
    close = get_close_matches(name.casefold(), by_folded, n=1)
    return f" Did you mean {by_folded[close[0]]!r}?" if close else ""
