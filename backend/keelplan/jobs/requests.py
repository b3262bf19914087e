"""Asking for a fit or a plan."""

from collections.abc import Callable
from dataclasses import replace

from pydantic import BaseModel
from sqlalchemy.orm import Session

from keelplan.airports.tables import AirportRow
from keelplan.jobs.inputs import Inputs, records_and_scenario, with_fit, with_model
from keelplan.jobs.kind import Json
from keelplan.jobs.priors import Visible
from keelplan.jobs.schemas import FitOptions, FitRequest, PlanRequest
from keelplan.jobs.service import Idempotency, find_repeat, require_room, submit_job
from keelplan.jobs.tables import JobRow
from keelplan.planning.scenario_checks import check_against_network


def request_fit(
    session: Session,
    airport: AirportRow,
    request: FitRequest,
    key: str | None = None,
    *,
    visible: Visible = (),
) -> JobRow:
    def gather() -> Inputs:
        inputs = records_and_scenario(session, airport, request.scenario)
        fit = FitOptions(**request.model_dump(include=set(FitOptions.model_fields)))
        inputs = replace(inputs, sources=replace(inputs.sources, keep_fit=True))
        return with_fit(session, airport, inputs, fit, visible)

    return request_job(session, airport, "fit", request, gather, {"name": request.name}, key)


def request_plan(
    session: Session, airport: AirportRow, request: PlanRequest, key: str | None = None
) -> JobRow:
    def gather() -> Inputs:
        return without_clashes(with_model(session, airport, request))

    options = {"name": request.name, **request.planner_options()}
    return request_job(session, airport, "plan", request, gather, options, key)


def without_clashes(inputs: Inputs) -> Inputs:
    """A scenario that contradicts itself or the records is refused now, not by a failed job."""
    snapshot = inputs.snapshot
    check_against_network(snapshot.scenario, snapshot.network)
    if snapshot.scenario.committed and snapshot.model:
        from keelplan.planning.build import build_problem  # Slow, and only this needs it.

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
