"""The files' records against the stored ones: what is new, the same, or in conflict."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, Literal, TypeVar

from sqlalchemy import Text, select, type_coerce
from sqlalchemy.orm import Session

from keelplan.airports.tables import InspectionRow, WorkRow
from keelplan.files.assembly.drafts import FacilityDraft, InspectionDraft, WorkDraft
from keelplan.files.reading import Reading
from keelplan.files.reading_json import distress_to_dict
from keelplan.files.tables.table import Table
from keelplan.imports.schemas import Counts, ValueConflict
from keelplan.imports.stored import FEDERALLY_FUNDED, StoredRow, is_yes

Draft = TypeVar("Draft")
Kind = Literal["facility", "inspection", "work"]

ATTRIBUTE = "attributes."

# An area that went through square feet and was rounded there, or here to a tenth, is the same.
_TOLERANCE = {"area_m2": 0.1}


@dataclass(slots=True)
class Edit:
    """What the files would change in one stored row. Attributes go by `attributes.NAME`."""

    stored: StoredRow
    additions: dict[str, Any] = field(default_factory=dict)
    clashes: dict[str, Any] = field(default_factory=dict)

    def offer(self, name: str, value: Any) -> None:
        current = self.current(name)
        if value is None or _same(current, value, _TOLERANCE.get(name, 0)):
            return
        (self.additions if current is None else self.clashes)[name] = value

    def current(self, name: str) -> Any:
        if name.startswith(ATTRIBUTE):
            return self.stored["attributes"].get(name.removeprefix(ATTRIBUTE))
        return self.stored[name]


@dataclass(slots=True)
class Changes(Generic[Draft]):
    kind: Kind
    new: list[Draft] = field(default_factory=list)
    edits: list[tuple[Draft, Edit]] = field(default_factory=list)
    unchanged: int = 0

    def note(self, draft: Draft, edit: Edit) -> None:
        if edit.additions or edit.clashes:
            self.edits.append((draft, edit))
        else:
            self.unchanged += 1

    @property
    def counts(self) -> Counts:
        clashing = sum(bool(edit.clashes) for _, edit in self.edits)
        completed = len(self.edits) - clashing
        return Counts(
            new=len(self.new), completed=completed, conflicting=clashing, unchanged=self.unchanged
        )


@dataclass(frozen=True, slots=True)
class Comparison:
    facilities: Changes[FacilityDraft]
    inspections: Changes[InspectionDraft]
    work: Changes[WorkDraft]

    @property
    def every_kind(self) -> tuple[Changes[Any], ...]:
        return self.facilities, self.inspections, self.work

    @property
    def conflict_count(self) -> int:
        return sum(len(edit.clashes) for changes in self.every_kind for _, edit in changes.edits)

    def conflicts(self) -> Iterable[ValueConflict]:
        for changes in self.every_kind:
            for draft, edit in changes.edits:
                yield from (_conflict(changes.kind, draft, edit, name) for name in edit.clashes)


def compare(
    session: Session, airport_id: int, reading: Reading, stored: Mapping[str, StoredRow]
) -> Comparison:
    """`stored` has the airport's facilities, by id."""
    keys = {name: row["id"] for name, row in stored.items()}
    return Comparison(
        _facilities(reading.facilities, stored),
        _inspections(session, airport_id, reading.inspections, keys),
        _work(session, airport_id, reading.work, keys),
    )


def _facilities(
    drafts: Sequence[FacilityDraft], stored: Mapping[str, StoredRow]
) -> Changes[FacilityDraft]:
    changes: Changes[FacilityDraft] = Changes("facility")
    for draft in drafts:
        if not draft.is_stored:
            changes.new.append(draft)
            continue
        edit = Edit(stored[draft.facility_id])
        for name, value in draft.values.items():
            edit.offer(name, str(value) if name == "constructed" else value)
        for name, value in draft.attributes.items():
            if name != FEDERALLY_FUNDED:
                edit.offer(ATTRIBUTE + name, value)
            elif is_yes(value) != edit.stored[name]:
                (edit.additions if is_yes(value) else edit.clashes)[name] = is_yes(value)
        changes.note(draft, edit)
    return changes


def _inspections(
    session: Session, airport_id: int, drafts: Sequence[InspectionDraft], keys: Mapping[str, int]
) -> Changes[InspectionDraft]:
    changes: Changes[InspectionDraft] = Changes("inspection")
    by_year: dict[tuple[int, int], list[StoredRow]] = defaultdict(list)
    for row in _stored(session, InspectionRow, ("pci", "distresses"), airport_id, drafts):
        by_year[row["facility_key"], int(row["date"][:4])].append(row)
    for draft in drafts:
        key = keys.get(draft.facility.facility_id)
        candidates = by_year.get((key, draft.date.year)) if key and draft.date else None
        if not candidates or not (match := _same_inspection(draft, candidates)):
            changes.new.append(draft)
            continue
        edit = Edit(match)
        edit.offer("pci", draft.pci)
        _offer_distresses(edit, [distress_to_dict(each) for each in draft.distresses])
        changes.note(draft, edit)
    return changes


def _same_inspection(draft: InspectionDraft, candidates: list[StoredRow]) -> StoredRow | None:
    """That of the same date; or else the same PCI, dated more or less precisely."""
    date = str(draft.date)
    exact = (row for row in candidates if row["date"] == date)
    vague = (
        row
        for row in candidates
        if row["pci"] == draft.pci
        and (date.startswith(row["date"]) or row["date"].startswith(date))
    )
    return next(exact, None) or next(vague, None)


def _offer_distresses(edit: Edit, offered: list[dict[str, Any]]) -> None:
    """Distresses of other kinds or sample units, such as rows once left out, join those stored."""
    if not offered:
        return
    stored = edit.stored["distresses"]
    unmatched = Counter(map(_whole, stored))
    extra = []
    for distress in offered:
        unmatched[_whole(distress)] -= 1
        if unmatched[_whole(distress)] < 0:
            extra.append(distress)
    contested = {whole[:3] for whole in +unmatched}
    if any(_whole(distress)[:3] in contested for distress in extra):
        edit.clashes["distresses"] = offered
    elif extra:
        edit.additions["distresses"] = [*stored, *extra]


def _whole(distress: Mapping[str, Any]) -> tuple[Any, ...]:
    return tuple(distress.get(name) for name in ("type", "severity", "sample", "quantity", "unit"))


def _work(
    session: Session, airport_id: int, drafts: Sequence[WorkDraft], keys: Mapping[str, int]
) -> Changes[WorkDraft]:
    """A facility may have one action twice on a date, so rows that agree are paired off first."""
    changes: Changes[WorkDraft] = Changes("work")
    alike: dict[tuple[int | None, str, str], list[StoredRow]] = defaultdict(list)
    for row in _stored(session, WorkRow, ("action", "quantity", "cost"), airport_id, drafts):
        alike[row["facility_key"], row["date"], row["action"]].append(row)
    unpaired = []
    for draft in drafts:
        rows = alike.get((keys.get(draft.facility.facility_id), str(draft.date), draft.action), [])
        same = (r for r in rows if (r["quantity"], r["cost"]) == (draft.quantity, draft.cost))
        if match := next(same, None):
            rows.remove(match)
            changes.unchanged += 1
        else:
            unpaired.append((draft, rows))
    for draft, rows in unpaired:
        if not rows:
            changes.new.append(draft)
            continue
        edit = Edit(rows.pop(0))
        edit.offer("quantity", draft.quantity)
        edit.offer("cost", draft.cost)
        changes.note(draft, edit)
    return changes


def _stored(
    session: Session,
    table: type[InspectionRow] | type[WorkRow],
    names: Sequence[str],
    airport_id: int,
    drafts: Sequence[InspectionDraft | WorkDraft],
) -> Iterable[StoredRow]:
    """Those of the years that the files cover."""
    years = {draft.date.year for draft in drafts if draft.date and draft.facility.is_stored}
    if not years:
        return ()
    date = type_coerce(table.date, Text)
    columns = (getattr(table, name) for name in ("id", "version", "facility_key", *names))
    query = select(date.label("date"), *columns).where(table.airport_id == airport_id)
    query = query.where(date >= str(min(years)), date < str(max(years) + 1)).order_by(table.id)
    return session.connection().execute(query).mappings()


def _same(stored: Any, offered: Any, tolerance: float) -> bool:
    if isinstance(stored, float) and isinstance(offered, float):
        return math.isclose(stored, offered, rel_tol=1e-9, abs_tol=tolerance)
    if isinstance(stored, str) and isinstance(offered, float):
        return stored == f"{offered:.15g}"
    if isinstance(stored, dict) and isinstance(offered, dict):
        return _same(stored.get("coordinates"), offered.get("coordinates"), 0)
    if isinstance(stored, list) and isinstance(offered, list):
        # Coordinates: to a few centimetres, and whatever the height that one of them may have.
        is_position = not isinstance(stored[0], list)
        pairs = zip(stored, offered, strict=False)
        return (is_position or len(stored) == len(offered)) and all(
            _same(*pair, 3e-7) for pair in pairs
        )
    return bool(stored == offered)


def _conflict(kind: Kind, draft: Any, edit: Edit, name: str) -> ValueConflict:
    is_facility = isinstance(draft, FacilityDraft)
    table: Table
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
