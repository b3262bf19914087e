"""Keeping an examined import: its report for a preview, or its records too."""

from dataclasses import replace

from sqlalchemy import delete
from sqlalchemy.orm import Session

from keelplan.files.bad_rows import bad_row_sheets
from keelplan.files.exports.forms import folder_files
from keelplan.files.folder import Folder
from keelplan.files.mapping_toml import mapping_to_dict
from keelplan.files.sources import Source
from keelplan.service.airports.service import create_airport, lock_airport
from keelplan.service.airports.tables import AirportRow
from keelplan.service.imports.examination import Examination, Submission, examine
from keelplan.service.imports.mappings import save_mapping
from keelplan.service.imports.schemas import Choices
from keelplan.service.imports.tables import ImportFileRow, ImportRow, pack
from keelplan.service.imports.work_codes import remember_codes
from keelplan.service.imports.writing import RECORD_TABLES, write_import
from keelplan.service.store.change_log import log_change
from keelplan.service.store.columns import now

MOST_NOTICES = 10_000
"""In one refusal over HTTP, or in one failed job."""


def new_import(session: Session, airport: AirportRow, submission: Submission) -> ImportRow:
    row = ImportRow(
        airport_id=airport.id,
        file_names=[source.name for source in submission.sources if not source.is_passed_over],
        mapping=mapping_to_dict(submission.mapping),
        created_by=session.info["actor"],
    )
    session.add(row)
    session.flush()
    return row


def keep_report(row: ImportRow, examination: Examination) -> None:
    sheets = bad_row_sheets(examination.reading.tables)
    row.bad_rows = pack([[s.name, s.header, s.rows] for s in sheets]) if sheets else None
    row.mapping = mapping_to_dict(examination.reading.mapping)
    row.report = examination.report.model_dump(mode="json")


def keep_records(
    session: Session,
    airport: AirportRow,
    row: ImportRow,
    examination: Examination,
    choices: Choices,
) -> None:
    """All of them or, with an `InputError`, none."""
    lock_airport(session, airport)
    if airport.revision != examination.report.revision:
        again = replace(examination.submission, mapping=examination.reading.mapping)
        examination = examine(session, airport, again)
    examination.require_fit_to_store(choices, MOST_NOTICES)
    reading, report = examination.reading, examination.report
    replaces = choices.on_conflict == "replace"
    journal = write_import(
        session, airport, examination.comparison, reading.documents, replace=replaces
    )
    report.choices = choices
    keep_report(row, examination)
    row.status, row.committed_at, row.journal = "committed", now(), pack(journal)
    save_mapping(session, airport, reading, row.file_names)
    remember_codes(session, row, reading.work_codes)
    session.execute(delete(ImportFileRow).filter_by(import_id=row.id))
    counts = {
        f"{name} {verb}": count
        for name in RECORD_TABLES
        for verb, count in (
            ("added", getattr(report, name).new),
            ("changed", len(journal[name]["edited"])),
        )
        if count
    }
    label = ", ".join(row.file_names)[:200]
    log_change(
        session, "imported", "import", label, airport_id=airport.id, record_id=row.id, after=counts
    )
    session.flush()


def store_folder(session: Session, code: str, folder: Folder) -> AirportRow:
    """Make a new airport of a folder that is in memory, with its scenario and model."""
    airport = create_airport(session, code, folder.network.name)
    sources = [Source(name, content) for name, content in folder_files(folder).items()]
    submission = Submission(sources, is_folder=True)
    row = new_import(session, airport, submission)
    keep_records(session, airport, row, examine(session, airport, submission), Choices())
    return airport
