"""Asking for a job that computes from a snapshot."""

from collections.abc import Callable

from pydantic import BaseModel
from sqlalchemy.orm import Session

from keelplan.planning.problem.checks import check_against_network
from keelplan.service.airports.tables import AirportRow
from keelplan.service.jobs.inputs import Inputs
from keelplan.service.jobs.kind import Json
from keelplan.service.jobs.service import Idempotency, find_repeat, require_room, submit_job
from keelplan.service.jobs.tables import JobRow


def without_clashes(inputs: Inputs) -> Inputs:
    """A scenario that contradicts itself or the records is refused now, not by a failed job."""
    snapshot = inputs.snapshot
    check_against_network(snapshot.scenario, snapshot.network)
    if snapshot.scenario.committed and snapshot.model:
        from keelplan.planning.problem.build import build_problem  # Slow, and only this needs it.

        build_problem(snapshot.network, snapshot.scenario, snapshot.model)
    return inputs


def request_job(
    session: Session,
    airport: AirportRow,
    kind: str,
    request: BaseModel,
    gather: Callable[[], Inputs],
    options: Json,
    key: str | None,
    plan_id: int | None = None,
) -> JobRow:
    """A repeat, or one too many, is answered before the cost of a snapshot is paid."""
    idempotency = Idempotency.of(key, [kind, request.model_dump(mode="json")] if key else None)
    if earlier := find_repeat(session, airport, idempotency):
        return earlier
    require_room(session, airport)
    inputs = gather()
    snapshot = inputs.snapshot.to_bytes()
    options = {**options, **inputs.options}
    return submit_job(
        session, airport, kind, options, snapshot, idempotency=idempotency, plan_id=plan_id
    )
