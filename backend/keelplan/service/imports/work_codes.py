"""The work codes that the installation remembers, so that the next airport's import knows them.

Any import adds the codes that are new. One airport's choice is changed only by that airport or by
an administrator, and only administrators see the list, as codes and names are airports' own text.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice

from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from keelplan.files.assembly.work_codes import WorkCode
from keelplan.files.tables.cells import caseless
from keelplan.files.treatments import ANY_DESCRIPTION, RememberedCode, Treatments, fingerprint
from keelplan.service.imports.schemas import WorkCodeIn
from keelplan.service.imports.tables import ImportRow, WorkCodeRow
from keelplan.service.refusals import NotFound
from keelplan.service.store.base import assign
from keelplan.service.store.change_log import log_change
from keelplan.service.store.columns import now
from keelplan.service.store.listing import EVERYTHING, Listing, Window, list_rows
from keelplan.service.store.locks import lock_name

MOST_FROM_AN_IMPORT = 200
_KIND = "work code"


def remembered_codes(session: Session) -> dict[str, RememberedCode]:
    row = WorkCodeRow
    found = session.execute(select(row.key, row.treatment, row.major, row.described_as))
    return {key: RememberedCode(name, major, described) for key, name, major, described in found}


def remember_codes(session: Session, source: ImportRow, codes: Sequence[WorkCode]) -> None:
    accepted = dict(islice(_accepted(codes), MOST_FROM_AN_IMPORT))
    if not accepted:
        return
    lock_name(session.connection(), WorkCodeRow.__tablename__)
    query = select(WorkCodeRow, ImportRow.airport_id).outerjoin(ImportRow)
    known = {
        row.key: (row, airport_id)
        for row, airport_id in session.execute(query.where(WorkCodeRow.key.in_(accepted)))
    }
    for key, one in accepted.items():
        row, airport_id = known.get(key, (None, None))
        chosen = one.basis == "mapping"
        if row and not (chosen and (not row.chosen or airport_id == source.airport_id)):
            continue
        row = row or WorkCodeRow(key=key)
        values = {"treatment": one.treatment, "major": one.major, "chosen": chosen}
        if assign(row, values | {"described_as": fingerprint(one.description)}):
            row.code, row.import_id = one.code, source.id
            row.updated_by, row.updated_at = source.created_by, now()
            session.add(row)


def forget_codes_of(session: Session, source: ImportRow) -> None:
    session.execute(delete(WorkCodeRow).filter_by(import_id=source.id))


def list_work_codes(session: Session, window: Window = EVERYTHING) -> Listing[WorkCodeRow]:
    row = WorkCodeRow
    sorts = {"code": row.key, "treatment": row.treatment, "updated_at": row.updated_at}
    return list_rows(session, select(row).order_by(row.key), window, sorts)


def set_work_code(session: Session, body: WorkCodeIn) -> WorkCodeRow:
    """An administrator's choice, which no import changes."""
    lock_name(session.connection(), WorkCodeRow.__tablename__)
    key = caseless(body.code)
    row = session.scalar(select(WorkCodeRow).filter_by(key=key)) or WorkCodeRow(key=key)
    before = {"treatment": row.treatment, "major": row.major} if row.id else None
    usual = Treatments().is_major(body.treatment)
    after = {"treatment": body.treatment, "major": body.major if usual is None else usual}
    assign(row, after)
    row.code, row.described_as, row.chosen, row.import_id = body.code, ANY_DESCRIPTION, True, None
    row.updated_by, row.updated_at = session.info["actor"], now()
    session.add(row)
    session.flush()
    verb = "changed" if before else "created"
    log_change(session, verb, _KIND, row.code, record_id=row.id, before=before, after=after)
    return row


def forget_work_code(session: Session, code_id: int) -> None:
    if (row := session.get(WorkCodeRow, code_id)) is None:
        raise NotFound.single("unknown_work_code", f"There is no work code {code_id}.")
    before = {"treatment": row.treatment, "major": row.major}
    log_change(session, "deleted", _KIND, row.code, record_id=row.id, before=before)
    session.delete(row)
    session.flush()


def _accepted(codes: Sequence[WorkCode]) -> Iterator[tuple[str, WorkCode]]:
    """What the user chose, and what a description showed of a code that has one meaning."""
    by_key: dict[str, list[WorkCode]] = defaultdict(list)
    for one in codes:
        by_key[caseless(one.code)].append(one)
    for key, (first, *others) in by_key.items():
        is_described = first.basis in ("description", "major_column") and first.description
        # A bare number means something else in every owner's list.
        is_telling = is_described and not key.isdecimal() and all(_agree(first, o) for o in others)
        is_named = first.applied and first.treatment != first.code
        if is_named and (first.basis == "mapping" or is_telling):
            yield key, first


def _agree(one: WorkCode, other: WorkCode) -> bool:
    """They differ by surface alone."""
    return one.major == other.major and fingerprint(one.description) == fingerprint(
        other.description
    )
