"""The job that previews or commits a large import."""

from sqlalchemy.orm import Session

from keelplan.files.mapping_toml import mapping_from_dict
from keelplan.service.airports.tables import AirportRow
from keelplan.service.imports import service
from keelplan.service.imports.examination import Submission, examine
from keelplan.service.imports.schemas import Choices
from keelplan.service.imports.storing import MOST_NOTICES
from keelplan.service.jobs.kind import Done, Json, Task

_READING_SHARE = 0.6


def run(task: Task) -> Done:
    """The result is the import's report."""
    options = task.options
    choices = Choices(**options["choices"]) if options["choices"] else None

    def tell(fraction: float) -> None:
        task.report(fraction * _READING_SHARE, "Checking the records")

    task.report(0.02, "Reading the files")
    with task.store.session() as session:
        airport = session.get_one(AirportRow, task.airport_id)
        sources = service.sources_of(
            session, service.get_import(session, airport, options["import_id"])
        )
        mapping = mapping_from_dict(options["mapping"])
        examination = examine(
            session, airport, Submission(sources, mapping, options["use_saved_mapping"]), tell
        )
    if choices:
        examination.require_fit_to_store(choices, MOST_NOTICES)
        examination.report.choices = choices
        task.report(_READING_SHARE, "Storing the records")

    def store(session: Session) -> Json:
        airport = session.get_one(AirportRow, task.airport_id)
        row = service.get_import(session, airport, options["import_id"])
        service.claim_preview(session, airport, row)
        service.settle(session, airport, row, examination, choices)
        return {"import_id": row.id}

    return Done(examination.report.model_dump(mode="json"), store)
