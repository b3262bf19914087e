"""An import's life: upload, preview, commit or discard. Large ones are handed to a job."""

import re
import zlib
from collections.abc import Sequence
from datetime import timedelta

from sqlalchemy import delete, exists, select
from sqlalchemy.exc import InvalidRequestError
from sqlalchemy.orm import Session

from keelplan.files.bad_rows import bad_rows_file
from keelplan.files.exports.sheets import Sheet
from keelplan.files.formats.archive import unpacked_size
from keelplan.files.formats.detect import require_within_limits
from keelplan.files.limits import MEGABYTE
from keelplan.files.mapping import NO_MAPPING, ImportMapping
from keelplan.files.mapping_toml import mapping_from_dict, mapping_to_dict
from keelplan.files.sources import Source
from keelplan.files.tables.cells import text_of
from keelplan.notices import InputError
from keelplan.service.airports.service import get_owned, lock_airport
from keelplan.service.airports.tables import AirportRow
from keelplan.service.imports.examination import Examination, Submission, examine
from keelplan.service.imports.schemas import Choices, ImportReport
from keelplan.service.imports.storing import keep_records, keep_report, new_import
from keelplan.service.imports.tables import ImportFileRow, ImportRow, unpack
from keelplan.service.jobs.service import submit_job
from keelplan.service.jobs.tables import UNFINISHED, JobRow
from keelplan.service.refusals import Conflict, NotFound, TooLarge
from keelplan.service.store.columns import now
from keelplan.service.store.listing import EVERYTHING, Listing, Window, list_rows

LARGE_BYTES = 3 * MEGABYTE
"""Unpacked. Less than this is read within a few seconds."""
PREVIEW_LIFE = timedelta(days=7)


def upload(
    session: Session,
    airport: AirportRow,
    sources: Sequence[Source],
    mapping: ImportMapping = NO_MAPPING,
    *,
    choices: Choices | None = None,
    use_saved_mapping: bool = True,
) -> tuple[ImportRow, JobRow | None]:
    """Preview files or, with `choices`, commit them. Where a job is given, it is yet to do so."""
    if not sources:
        raise InputError.single("no_files", "Choose at least one file to import.", column="files")
    try:
        require_within_limits(sources)
    except InputError as error:
        raise TooLarge(error.notices) from None
    named = [Source(_safe_name(source.name), source.content) for source in sources]
    submission = Submission(named, mapping, use_saved_mapping)
    is_large = sum(map(unpacked_size, named)) > LARGE_BYTES
    # Read before the first write, which on SQLite makes every other writer wait.
    examination = None if is_large else examine(session, airport, submission)
    packed = [zlib.compress(source.content, 1) for source in named if is_large or not choices]
    lock_airport(session, airport)
    drop_old_previews(session, airport)
    row = new_import(session, airport, submission)
    row.is_large = is_large
    session.add_all(
        ImportFileRow(import_id=row.id, name=source.name, content=content)
        for source, content in zip(named, packed, strict=False)
    )
    if examination is None:
        return row, _hand_to_job(session, airport, row, choices, use_saved_mapping)
    settle(session, airport, row, examination, choices)
    return row, None


def preview_import(
    session: Session, airport: AirportRow, row: ImportRow, mapping: ImportMapping | None = None
) -> JobRow | None:
    """Read the files again, with `mapping` in place of the import's if it is given."""
    chosen = mapping_from_dict(row.mapping if mapping is None else mapping_to_dict(mapping))
    return _read_again(session, airport, row, chosen, None)


def commit_import(
    session: Session, airport: AirportRow, row: ImportRow, choices: Choices
) -> JobRow | None:
    """Raises `InputError` or `Conflict` where `choices` do not settle what is in the way."""
    return _read_again(session, airport, row, mapping_from_dict(row.mapping), choices)


def settle(
    session: Session,
    airport: AirportRow,
    row: ImportRow,
    examination: Examination,
    choices: Choices | None,
) -> None:
    """Keep the report of a preview or, with `choices`, the records."""
    if choices is None:
        keep_report(row, examination)
        session.flush()
        return
    seen, found = report_of(row), examination.report
    if choices.on_conflict == "replace" and seen and seen.conflicts != found.conflicts:
        message = "The stored records have changed since the preview. Preview it again."
        raise Conflict.single("preview_outdated", message)
    keep_records(session, airport, row, examination, choices)


def discard_import(session: Session, airport: AirportRow, row: ImportRow) -> None:
    claim_preview(session, airport, row)
    session.delete(row)
    session.flush()


def drop_old_previews(session: Session, airport: AirportRow) -> None:
    """But not one that a job has been asked to read or commit."""
    busy = exists().where(JobRow.id == ImportRow.job_id, JobRow.status.in_(UNFINISHED))
    previews = delete(ImportRow).filter_by(airport_id=airport.id, status="preview")
    session.execute(previews.where(ImportRow.created_at < now() - PREVIEW_LIFE, ~busy))


def claim_preview(session: Session, airport: AirportRow, row: ImportRow) -> None:
    """Lock the airport, and make sure that nobody has committed or discarded the import."""
    lock_airport(session, airport)
    try:
        session.refresh(row)
    except InvalidRequestError:
        raise NotFound.single("unknown_import", "This import has been discarded.") from None
    _require_preview(row)


def get_import(session: Session, airport: AirportRow, import_id: int) -> ImportRow:
    return get_owned(session, ImportRow, airport, import_id, "import")


def list_imports(
    session: Session, airport: AirportRow, window: Window = EVERYTHING
) -> Listing[ImportRow]:
    """Newest first."""
    query = select(ImportRow).where(ImportRow.airport_id == airport.id)
    return list_rows(session, query.order_by(ImportRow.id.desc()), window, {"id": ImportRow.id})


def report_of(row: ImportRow) -> ImportReport | None:
    return None if row.report is None else ImportReport.model_validate(row.report)


def bad_rows_of(row: ImportRow, suffix: str = ".xlsx") -> bytes:
    if row.bad_rows is None:
        raise NotFound.single("no_bad_rows", f"Import {row.id} has no bad rows.")
    return bad_rows_file([Sheet(*parts) for parts in unpack(row.bad_rows)], suffix)


def sources_of(session: Session, row: ImportRow) -> list[Source]:
    _require_preview(row)
    files = select(ImportFileRow.name, ImportFileRow.content).filter_by(import_id=row.id)
    rows = session.execute(files.order_by(ImportFileRow.id))
    return [Source(name, zlib.decompress(content)) for name, content in rows]


def _read_again(
    session: Session,
    airport: AirportRow,
    row: ImportRow,
    mapping: ImportMapping,
    choices: Choices | None,
) -> JobRow | None:
    if not row.is_large:
        examination = examine(session, airport, Submission(sources_of(session, row), mapping))
        claim_preview(session, airport, row)
        settle(session, airport, row, examination, choices)
        return None
    claim_preview(session, airport, row)
    running = session.get(JobRow, row.job_id) if row.job_id else None
    if running and not running.finished:
        raise Conflict.single(
            "import_busy", f"Job {running.id} is at work on this import. Wait for it."
        )
    row.mapping = mapping_to_dict(mapping)
    if choices is None:
        row.report = None
    return _hand_to_job(session, airport, row, choices, use_saved_mapping=False)


def _hand_to_job(
    session: Session,
    airport: AirportRow,
    row: ImportRow,
    choices: Choices | None,
    use_saved_mapping: bool,
) -> JobRow:
    options = {
        "import_id": row.id,
        "mapping": row.mapping,
        "use_saved_mapping": use_saved_mapping,
        "choices": choices and choices.model_dump(),
    }
    job = submit_job(session, airport, "import", options)
    row.job_id = job.id
    session.flush()
    return job


def _require_preview(row: ImportRow) -> None:
    if row.status != "preview":
        message = f"Import {row.id} has already been {row.status}. Upload the files again."
        raise Conflict.single("import_finished", message)


def _safe_name(name: str) -> str:
    """Without the folder that some browsers send, and fit to store and show."""
    return text_of(re.split(r"[/\\]", name)[-1])[-200:] or "upload"
