"""Values that differ from the stored ones, as the user is shown them."""

from collections.abc import Iterator
from typing import Any

from keelplan.files.assembly.drafts import FacilityDraft
from keelplan.notices import Notice, Worded
from keelplan.service.imports.comparison import ATTRIBUTE, Comparison, Edit, Kind
from keelplan.service.imports.schemas import ValueConflict


def conflicts(comparison: Comparison) -> Iterator[ValueConflict]:
    for changes in comparison.every_kind:
        for draft, edit in changes.edits:
            yield from (_conflict(changes.kind, draft, edit, name) for name in edit.clashes)


def conflict_notice(conflict: ValueConflict) -> Notice:
    record = f"facility {conflict.facility_id!r}"
    if conflict.date:
        record = f"the {conflict.kind} of {record} on {conflict.date}"
    message = Worded(
        "The {field} of {record} is {imported} here, but {stored} is stored. Correct the file, or "
        "choose which wins[[ (--on-conflict keep or replace)|]].",
        field=conflict.field,
        record=record,
        imported=conflict.imported,
        stored=conflict.stored,
    )
    place = (conflict.file, conflict.sheet, conflict.row, conflict.field)
    return Notice("conflicting_value", message, *place)


def _conflict(kind: Kind, draft: Any, edit: Edit, name: str) -> ValueConflict:
    is_facility = isinstance(draft, FacilityDraft)
    table, index = draft.first_row if is_facility else (draft.table, draft.index)
    return ValueConflict(
        kind=kind,
        facility_id=(draft if is_facility else draft.facility).facility_id,
        date=None if is_facility else str(draft.date),
        field=name.removeprefix(ATTRIBUTE),
        stored=_shown(edit.current(name)),
        imported=_shown(edit.clashes[name]),
        file=table.grid.file,
        sheet=table.grid.sheet,
        row=table.row_numbers[index],
    )


def _shown(value: Any) -> str | float:
    if isinstance(value, dict):
        point = value["coordinates"]
        while isinstance(point[0], list):
            point = point[0]
        return f"a {value['type']} from {point[1]:.6f}, {point[0]:.6f}"
    if isinstance(value, list):
        parts = (" ".join(str(v) for v in each.values() if v is not None) for each in value[:10])
        return "; ".join(parts) + ("; …" if len(value) > 10 else "")
    return str(value).lower() if isinstance(value, bool) else value
