"""Warnings and errors for users: a stable code, a sentence, and the place it is about."""

import math
import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import Any, Self

_NAMED = 5
_EITHER = re.compile(r"\[\[([^|]{0,200})\|([^][]{0,200})\]\]")
_VALUE = re.compile(r"\{(\w+)(!r)?(?::(action|term|money|,?(?:\.\d)?[fg%]?))?\}")
_MOST_VALUES = 16
"""In one template, which may have come in a user's model.json."""


@dataclass(frozen=True, slots=True)
class Style:
    """How a reader is shown a notice's values. By default, as files and commands have them."""

    action: Callable[[str], str] = str
    money: Callable[[float], str] = "{:,.0f}".format
    on_page: bool = False

    def fill(self, template: str, values: Mapping[str, Any]) -> str:
        """`{name}` is a value, with a format or a kind after a colon: `{cost:money}`.

        `[[this|that]]` says this beside files and commands, and that on a page.
        """

        def shown(found: re.Match[str]) -> str:
            value: Any = repr(values[found[1]]) if found[2] else values[found[1]]
            kind = found[3] or ""
            if kind == "term":  # of a model: an action's, or a column's
                is_action = self.on_page and value.startswith("action=")
                value, kind = (value.partition("=")[2], "action") if is_action else (value, "")
            if kind != "action":
                return self.money(value) if kind == "money" else format(value, kind)
            names = [*map(self.action, [value] if isinstance(value, str) else value)]
            text = " and ".join(filter(None, (", ".join(names[:-1]), *names[-1:])))
            return text[:1].upper() + text[1:] if self.on_page and not found.start() else text

        return _VALUE.sub(shown, _EITHER.sub(r"\2" if self.on_page else r"\1", template))


class Worded(str):
    """A message that keeps the template and the values that made it, for its notice to take."""

    template: str
    values: dict[str, Any]

    def __new__(cls, template: str, /, **values: Any) -> Self:
        text = super().__new__(cls, Style().fill(template, values))
        text.template, text.values = template, {name: _plain(one) for name, one in values.items()}
        return text


def _plain(value: Any) -> Any:
    """As JSON can hold it."""
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    return value if isinstance(value, int | list) else str(value)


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
    template: str | None = field(default=None, compare=False)
    values: Mapping[str, Any] = field(default_factory=dict, compare=False)
    """What the message says, as data. Money has no currency, and actions have their own names."""

    def __post_init__(self) -> None:
        if isinstance(worded := self.message, Worded):
            for name, part in (("message", str(worded)), *vars(worded).items()):
                object.__setattr__(self, name, part)

    def text(self, style: Style) -> str:
        """The message itself where there is no template, or none that fits the values."""
        if self.template and self.template.count("{") <= _MOST_VALUES:
            with suppress(LookupError, TypeError, ValueError, AttributeError, OverflowError):
                return style.fill(self.template, self.values)
        return self.message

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


def counted(
    code: str, facility_ids: Collection[str], template: str, **values: Any
) -> Iterator[Notice]:
    """One warning for all the cases of a kind, if there are any."""
    if count := len(facility_ids):
        template += f" ({{count:,}} case{'s' * (count > 1)}: {{facilities}}.)"
        yield Notice(
            code, Worded(template, count=count, facilities=some_of({*facility_ids}), **values)
        )


def suggestion(name: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known name, or nothing."""
    by_folded = {other.casefold(): other for other in known}
    close = get_close_matches(name.casefold(), by_folded, n=1)
    return f" Did you mean {by_folded[close[0]]!r}?" if close else ""
