"""Files that hold several airports: taking one of them, or all as one."""

from collections.abc import Sequence

from keelplan.files.assembly.parts import Part
from keelplan.files.mapping import EVERY_AIRPORT
from keelplan.files.tables.cells import caseless, text_of
from keelplan.files.tables.table import Findings
from keelplan.files.tables.vocabulary import PID_SEPARATOR
from keelplan.notices import Notice, Worded


def airports_by_row(part: Part) -> list[str] | None:
    table, fields = part.table, part.roles.fields
    position = fields.get("airport", fields.get("section"))
    if position is None:
        return None
    cells = table.column(position)
    names = {cell: text_of(cell) for cell in set(cells)}
    if "airport" not in fields:
        pieces = {cell: text.split(PID_SEPARATOR) for cell, text in names.items()}
        names = {cell: each[0].strip() if len(each) == 3 else "" for cell, each in pieces.items()}
    return [names[cell] for cell in cells] if any(names.values()) else None


def choose_airport(
    parts: Sequence[Part], asked: str | None, code: str | None, findings: Findings
) -> tuple[tuple[str, ...], bool]:
    """Skip other airports' rows. Gives the airports in the files, and whether several are kept.

    `code` is that of the airport into which the records go, if they go into one.
    """
    by_part = {part: names for part in parts if (names := airports_by_row(part))}
    found: dict[str, str] = {}
    for part, names in by_part.items():
        for name in dict.fromkeys(n for i, n in enumerate(names) if i not in part.table.skipped):
            found.setdefault(caseless(name), name)
    found.pop("", None)
    listed = ", ".join(list(found.values())[:20])
    chosen = _chosen(found, asked, code)
    if chosen in found:
        for part, names in by_part.items():
            others = {name for name in set(names) if caseless(name) not in (chosen, "")}
            part.table.skipped.update(i for i, name in enumerate(names) if name in others)
        if len(found) > 1:
            message = f"Of the airports in the files ({listed}), only {found[chosen]} was read."
            findings.warn(Notice("several_airports", message))
    elif chosen and found:
        message = f"The files have no airport {asked!r}. Choose one of {listed}."
        findings.block(Notice("unknown_airport", message))
    elif len(found) > 1 and asked != EVERY_AIRPORT:
        message = Worded(
            "The files hold {count} airports or networks: {listed}. Choose one[[ (--airport "
            "NAME)|]], or take them all as one[[ (--airport '*')|]].",
            count=len(found),
            listed=listed,
        )
        (findings.block if code else findings.warn)(Notice("several_airports", message))
    return tuple(found.values()), len(found) > 1 and chosen not in found


def _chosen(found: dict[str, str], asked: str | None, code: str | None) -> str:
    if asked:
        return "" if asked == EVERY_AIRPORT else caseless(asked)
    # A US airport goes by its FAA code, or by the same with a K before it.
    own = caseless(code or "")
    return next(
        (name for name in (own, f"k{own}", own.removeprefix("k")) if own and name in found), ""
    )
