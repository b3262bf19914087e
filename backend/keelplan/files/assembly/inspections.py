"""Inspections, from one row each, one row for each distress, or one column for each year."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import repeat

from keelplan.files.assembly.completion import gap
from keelplan.files.assembly.drafts import FacilityDraft, InspectionDraft
from keelplan.files.assembly.parts import Part
from keelplan.files.mapping import DateOrder
from keelplan.files.tables.cells import BadCell
from keelplan.files.tables.dates import Written
from keelplan.files.tables.names import Names, read_names
from keelplan.files.tables.ratings import read_amounts, read_pci
from keelplan.files.tables.table import Table
from keelplan.network.dates import PartialDate
from keelplan.network.records import Distress
from keelplan.notices import Notice

LEFT_OUT = "Its facility was left out."


class Inspections:
    """Gathers the inspections of every table: one for each facility and date."""

    def __init__(self, names: Names, default_date: PartialDate | None) -> None:
        self._names = names
        self._default_date = default_date
        self._drafts: dict[tuple[FacilityDraft, PartialDate | None], InspectionDraft] = {}
        self._distresses: dict[InspectionDraft, dict[Table, list[Distress]]] = {}
        self._unrated: list[tuple[Part, int, PartialDate | None]] = []

    def read(self, part: Part) -> None:
        table, roles = part.table, part.roles
        rated_at = roles.fields.get("pci")
        ratings = repeat(None) if rated_at is None else read_pci(part.columns, rated_at)
        distresses = _distresses(part, self._names) if roles.has("distress") else repeat(None)
        surveys = {at: read_pci(part.columns, at) for at in roles.surveys}
        needs_date = roles.has("pci", "distress")
        dates = part.inspection_dates or repeat(self._date_for_all(table) if needs_date else None)
        rows = zip(part.facilities, dates, ratings, distresses, strict=False)
        for index, (facility, date, pci, distress) in enumerate(rows):
            if pci is None and distress is None and not (date and roles.has("distress")):
                if rated_at is not None and (index, rated_at) not in part.columns.faulty:
                    self._unrated.append((part, index, date))
            elif date is None and part.inspection_dates:
                reject_undated(part, index, roles.fields["inspection_date"])
            elif facility:
                self._add(part, InspectionDraft(facility, date, pci, (), table, index), distress)
        for position, column in surveys.items():
            self._read_survey(part, position, column)

    def finish(self) -> tuple[list[InspectionDraft], list[Notice]]:
        """The inspections, and a notice for each table that lacks dates."""
        self._join_undated()
        for part, index, date in self._unrated:
            self._tell_of_unrated(part, index, date)
        for draft, by_table in self._distresses.items():
            # The same file given twice repeats every distress; one file may repeat some rightly.
            lists = {tuple(each): None for each in by_table.values()}
            draft.distresses = tuple(distress for each in lists for distress in each)
        drafts = list(self._drafts.values())
        undated = dict.fromkeys(draft.table for draft in drafts if draft.date is None)
        return drafts, [gap(table, "date") for table in undated]

    def _date_for_all(self, table: Table) -> PartialDate | None:
        years = re.findall(r"(?<!\d)(?:19|20)\d\d(?!\d)", table.grid.sheet or "")
        if self._default_date or len(years) != 1:
            return self._default_date
        message = f"The table has no dates, so its inspections were dated {years[0]}, by its name."
        table.warn("date_assumed", f"{message} If that is wrong, give one (--default date=DATE).")
        return PartialDate(int(years[0]))

    def _read_survey(self, part: Part, position: int, ratings: Sequence[float | None]) -> None:
        survey = _survey_date(part, position, part.roles.surveys[position])
        dates = part.inspection_dates or repeat(None)
        for index, (facility, pci, day) in enumerate(
            zip(part.facilities, ratings, dates, strict=False)
        ):
            if survey and facility and pci is not None:
                # The row's own date tells when in that year the survey was.
                date = day if day and not survey.month and day.year == survey.year else survey
                self._add(part, InspectionDraft(facility, date, pci, (), part.table, index), None)

    def _add(self, part: Part, new: InspectionDraft, distress: Distress | None) -> None:
        table, index = part.table, new.index
        if new.facility.is_left_out and table.is_good(index):
            table.leave_out(index, LEFT_OUT)
        if not table.is_good(index):
            return
        draft = self._drafts.setdefault((new.facility, new.date), new)
        if draft is not new and new.pci is not None:
            if draft.pci is not None and not _agrees(part, draft, new):
                return
            draft.pci = new.pci
        if distress:
            self._distresses.setdefault(draft, {}).setdefault(table, []).append(distress)

    def _join_undated(self) -> None:
        """A table with no dates may be about a facility's one inspection in another table."""
        undated = [draft for draft in self._drafts.values() if draft.date is None]
        dated: dict[FacilityDraft, list[InspectionDraft]] = defaultdict(list)
        for draft in self._drafts.values() if undated else ():
            if draft.date:
                dated[draft.facility].append(draft)
        for draft in undated:
            known = dated.get(draft.facility, [])
            latest = max(known, key=lambda each: str(each.date), default=None)
            if latest and (len(known) == 1 if draft.pci is None else draft.pci == latest.pci):
                del self._drafts[draft.facility, None]
                self._distresses.setdefault(latest, {}).update(self._distresses.pop(draft, {}))

    def _tell_of_unrated(self, part: Part, index: int, date: PartialDate | None) -> None:
        facility, position = part.facilities[index], part.roles.fields["pci"]
        if facility and (facility, date) in self._drafts:
            return
        if not (part.is_inventory or part.has_work or part.roles.surveys):
            message = "The inspection has no PCI. Give one, or remove the row."
            part.table.reject("missing_value", message, index, position)
        elif part.table.is_good(index) and not part.has_work:
            message = "The row has no PCI, so it gave no inspection."
            part.table.warn_of_row("no_rating", message, index, position)


def reject_undated(part: Part, index: int, position: int) -> None:
    if (index, position) not in part.columns.faulty:
        message = "The row has no date. Give one: the year is enough."
        part.columns.reject("missing_value", message, index, position)


def _agrees(part: Part, first: InspectionDraft, again: InspectionDraft) -> bool:
    table, position = part.table, part.roles.fields.get("pci")
    place = first.table.place(first.index, table)
    name = f"Facility {first.facility.facility_id!r}"
    when = f" on {first.date}" if first.date else ""
    if first.pci != again.pci:
        message = (
            f"{name} has a PCI of {again.pci:g}{when}, but of {first.pci:g} in {place}. "
            "Correct the date or the PCI, or remove one row."
        )
        table.reject("duplicate_inspection", message, again.index, position)
        return False
    repeats_rightly = part.roles.has("distress") or part.has_work or part.has_shapes
    if first.table is table and first.index != again.index and not repeats_rightly:
        message = f"{name} has this inspection{when} in {place} too. It was counted once."
        table.warn_of_row("duplicate_inspection", message, again.index, position)
    return True


def _survey_date(part: Part, position: int, survey: Written) -> PartialDate | None:
    try:
        order = part.columns.mapping.date_order or _order_of_headers(part)
        if len(survey.orders) == 2 and not order:
            message = "The day may be first or second. Give the order (--date-order dmy or mdy)."
            raise BadCell("ambiguous_date_order", message)
        return part.columns.past(survey, order or "mdy")
    except BadCell as fault:
        if fault.code == "future_date":
            message = (
                "The column is of a date to come: a forecast, not a survey. It was left unread."
            )
            part.table.warn("future_date", message, position)
        else:
            part.table.block(fault.code, str(fault), position=position)
        return None


def _order_of_headers(part: Part) -> DateOrder | None:
    votes = Counter(each.orders[0] for each in part.roles.surveys.values() if len(each.orders) == 1)
    return next(iter(votes)) if len(votes) == 1 else None


def _distresses(part: Part, names: Names) -> list[Distress | None]:
    columns, roles = part.columns, part.roles
    kinds = read_names(columns, "distress", names)
    severities, units, samples = (
        read_names(columns, name, names) if roles.has(name) else repeat(None)
        for name in ("severity", "unit", "sample")
    )
    position = roles.fields.get("distress_quantity")
    amounts = repeat(None) if position is None else read_amounts(columns, position, with_units=True)
    rows = zip(kinds, severities, amounts, units, samples, strict=False)
    return [
        Distress(kind, severity, amount, unit, sample) if kind else None
        for kind, severity, amount, unit, sample in rows
    ]
