"""Firing the schedules that are due.

A schedule is moved on under its airport's lock, in the transaction that queues its plan. So a
firing happens once, however many schedulers run and whenever one of them dies.
"""

import hashlib
import json
from datetime import date, datetime, timedelta
from zoneinfo import ZoneInfo

from sqlalchemy import ColumnElement, delete, select, update
from sqlalchemy.orm import Session

import keelplan
from keelplan.files.scenario_document import scenario_to_dict
from keelplan.notices import InputError
from keelplan.service.airports.service import lock_airport
from keelplan.service.airports.tables import AirportRow
from keelplan.service.jobs.outages import is_outage
from keelplan.service.jobs.priors import last_fit_options
from keelplan.service.jobs.tables import JobRow
from keelplan.service.logs import get_log
from keelplan.service.plans.requests import request_plan
from keelplan.service.plans.schemas import PlanRequest
from keelplan.service.plans.service import current_plan
from keelplan.service.scenarios.documents import default_scenario
from keelplan.service.scenarios.service import find_default, get_document
from keelplan.service.scenarios.tables import ModelRow, ScenarioRow
from keelplan.service.schedules.cron import next_firing
from keelplan.service.schedules.service import when_in_words
from keelplan.service.schedules.tables import FiringRow, ScheduleRow
from keelplan.service.store.database import Store

log = get_log(__name__)

ACTOR = "the scheduler"
KEPT_WITHOUT_A_PLAN = 100


def fire_due(store: Store, moment: datetime, quiet: timedelta) -> None:
    """However many times were missed while no scheduler ran, a schedule fires once for them."""
    with store.session() as session:
        due = session.scalars(select(ScheduleRow.id).join(AirportRow).where(_due(moment, quiet)))
        schedule_ids = sorted(due)
    for schedule_id in schedule_ids:
        try:
            with store.transaction(ACTOR) as session:
                _fire_if_still_due(session, schedule_id, moment, quiet)
        except Exception as error:
            if is_outage(error):
                raise
            log.exception("a schedule could not fire", schedule_id=schedule_id)


def fire(
    session: Session,
    airport: AirportRow,
    schedule: ScheduleRow,
    due_at: datetime,
    *,
    even_if_unchanged: bool = False,
) -> FiringRow:
    """Queue the schedule's plan, which refits first if need be, and never starts in a past year."""
    baseline = current_plan(session, airport)
    day = due_at.astimezone(ZoneInfo(schedule.time_zone)).date()
    firing = FiringRow(
        schedule_id=schedule.id, due_at=due_at, baseline_plan_id=baseline.id if baseline else None
    )
    try:
        firing.fingerprint = _fingerprint(session, airport, schedule, day.year)
        if not even_if_unchanged and firing.fingerprint == _last_fingerprint(session, schedule):
            firing.outcome = "skipped"
            firing.note = "The records, the scenario and the model are as they were last time."
        else:
            firing.job = request_plan(session, airport, _request(schedule, day), from_year=day.year)
            firing.outcome = "started"
    except InputError as error:
        firing.outcome, firing.note = "refused", " ".join(n.message for n in error.notices[:5])
    if schedule.recipients and _is_news(session, firing):
        firing.mail_status = "pending"
    session.add(firing)
    session.flush()
    _forget_old(session, schedule)
    log.info(
        "schedule fired", schedule_id=schedule.id, outcome=firing.outcome, job_id=firing.job_id
    )
    return firing


def _due(moment: datetime, quiet: timedelta) -> ColumnElement[bool]:
    on_time = (ScheduleRow.trigger == "cron") & (ScheduleRow.next_fire_at <= moment)
    arrived = (
        (ScheduleRow.trigger == "new_records")
        & (AirportRow.revision != ScheduleRow.seen_revision)
        & (AirportRow.revised_at <= moment - quiet)
    )
    return ScheduleRow.enabled & (on_time | arrived)


def _fire_if_still_due(
    session: Session, schedule_id: int, moment: datetime, quiet: timedelta
) -> None:
    this = ScheduleRow.id == schedule_id
    airport = session.scalar(select(AirportRow).join(ScheduleRow).where(this))
    if airport is None:
        return
    lock_airport(session, airport)
    schedule = session.scalar(select(ScheduleRow).join(AirportRow).where(this, _due(moment, quiet)))
    if schedule is None:
        return
    due_at = schedule.next_fire_at or moment
    cron = schedule.cron if schedule.trigger == "cron" else None
    following = next_firing(cron, schedule.time_zone, moment) if cron else None
    # Not through the row, whose version would rise and turn away someone who is editing it.
    moved = update(ScheduleRow).where(this)
    session.execute(moved.values(next_fire_at=following, seen_revision=airport.revision))
    fire(session, airport, schedule, due_at)


def _request(schedule: ScheduleRow, day: date) -> PlanRequest:
    named = schedule.name != when_in_words(schedule)  # A timetable is no title for a report.
    return PlanRequest(
        name=f"{schedule.name[:180] if named else 'Scheduled plan'}, {day}",
        scenario=schedule.scenario_id,
        runs=schedule.runs,
        seed=schedule.seed,
    )


def _fingerprint(session: Session, airport: AirportRow, schedule: ScheduleRow, year: int) -> str:
    """A fitted model follows from the records and the fit's options, which stand in for it."""
    if schedule.scenario_id is None:
        scenario = scenario_to_dict(default_scenario(session, airport))
    else:
        scenario = get_document(session, ScenarioRow, airport, schedule.scenario_id).document
    scenario = scenario | {"start_year": max(scenario["start_year"], year)}
    model = find_default(session, ModelRow, airport)
    supplied = model.document if model and model.fitted_revision is None else None
    fit = supplied or last_fit_options(session, airport).model_dump()
    inputs = [keelplan.__version__, airport.revision, scenario, fit, schedule.runs, schedule.seed]
    return hashlib.sha256(json.dumps(inputs).encode()).hexdigest()


def _last_fingerprint(session: Session, schedule: ScheduleRow) -> str | None:
    """That of the last firing that has a plan, or soon will."""
    query = select(FiringRow.fingerprint).filter_by(schedule_id=schedule.id).join(JobRow)
    query = query.where(JobRow.status.not_in(("failed", "cancelled")))
    return session.scalar(query.order_by(FiringRow.id.desc()).limit(1))


def _is_news(session: Session, firing: FiringRow) -> bool:
    """A skip is no news, and nor is the same refusal again."""
    query = select(FiringRow.note).filter_by(schedule_id=firing.schedule_id)
    last_note = session.scalar(query.order_by(FiringRow.id.desc()).limit(1))
    return firing.outcome == "started" or (firing.outcome == "refused" and firing.note != last_note)


def _forget_old(session: Session, schedule: ScheduleRow) -> None:
    idle = select(FiringRow.id).filter_by(schedule_id=schedule.id, job_id=None)
    old = idle.order_by(FiringRow.id.desc()).offset(KEPT_WITHOUT_A_PLAN)
    session.execute(delete(FiringRow).where(FiringRow.id.in_(old)))
