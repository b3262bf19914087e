"""Keeping an airport's schedules."""

from sqlalchemy import select
from sqlalchemy.orm import Session

from keelplan.notices import InputError
from keelplan.service.airports.service import claim, get_owned, lock_airport
from keelplan.service.airports.tables import AirportRow
from keelplan.service.plans.comparison import Comparison, compare_plans
from keelplan.service.plans.service import plan_of_job
from keelplan.service.plans.tables import PlanRow
from keelplan.service.refusals import Conflict
from keelplan.service.scenarios.service import get_document
from keelplan.service.scenarios.tables import ScenarioRow
from keelplan.service.schedules.cron import describe, next_firing
from keelplan.service.schedules.schemas import ScheduleIn
from keelplan.service.schedules.tables import FiringRow, ScheduleRow
from keelplan.service.store.base import assign
from keelplan.service.store.columns import now
from keelplan.service.store.listing import EVERYTHING, Listing, Window, list_rows

MAX_SCHEDULES = 20


def list_schedules(
    session: Session, airport: AirportRow, window: Window = EVERYTHING
) -> Listing[ScheduleRow]:
    query = select(ScheduleRow).filter_by(airport_id=airport.id).order_by(ScheduleRow.id)
    sorts = {"name": ScheduleRow.name, "next_fire_at": ScheduleRow.next_fire_at}
    return list_rows(session, query, window, sorts)


def get_schedule(session: Session, airport: AirportRow, schedule_id: int) -> ScheduleRow:
    return get_owned(session, ScheduleRow, airport, schedule_id, "schedule")


def add_schedule(session: Session, airport: AirportRow, body: ScheduleIn) -> ScheduleRow:
    lock_airport(session, airport)
    if list_schedules(session, airport).total >= MAX_SCHEDULES:
        message = f"An airport may have {MAX_SCHEDULES} schedules. Delete one first."
        raise Conflict.single("too_many_schedules", message)
    schedule = ScheduleRow(airport_id=airport.id, **body.values(whole=True))
    _check(session, airport, schedule)
    schedule.name = schedule.name or when_in_words(schedule)[:200]
    _start_afresh(schedule, airport)
    session.add(schedule)
    session.flush()
    return schedule


def edit_schedule(
    session: Session,
    airport: AirportRow,
    schedule: ScheduleRow,
    body: ScheduleIn,
    version: int | None = None,
    *,
    whole: bool = False,
) -> None:
    """Change the fields that the body names or, if it is the `whole` record, reset the rest."""
    claim(session, airport, schedule, body.version if version is None else version)
    timing = _timing(schedule)
    with session.no_autoflush:
        assign(schedule, body.values(whole=whole))
        _check(session, airport, schedule)
    if _timing(schedule) != timing:
        _start_afresh(schedule, airport)
    session.flush()


def delete_schedule(
    session: Session, airport: AirportRow, schedule: ScheduleRow, version: int | None = None
) -> None:
    """The plans that it made stay."""
    claim(session, airport, schedule, version)
    session.delete(schedule)
    session.flush()


def when_in_words(schedule: ScheduleRow) -> str:
    if schedule.trigger == "cron" and schedule.cron:
        return f"{describe(schedule.cron)} ({schedule.time_zone})"
    return "When new records arrive"


def list_firings(
    session: Session, schedule: ScheduleRow, window: Window = EVERYTHING
) -> Listing[FiringRow]:
    """Newest first."""
    query = select(FiringRow).filter_by(schedule_id=schedule.id).order_by(FiringRow.id.desc())
    return list_rows(session, query, window)


def firing_changes(session: Session, firing: FiringRow) -> Comparison | None:
    """What its plan changes from the one in force at the time; None if either is not there."""
    plan = firing.job_id and plan_of_job(session, firing.job_id)
    baseline = firing.baseline_plan_id and session.get(PlanRow, firing.baseline_plan_id)
    return compare_plans(session, baseline, plan) if plan and baseline else None


def _check(session: Session, airport: AirportRow, schedule: ScheduleRow) -> None:
    if schedule.trigger == "cron" and not schedule.cron:
        message = "Give a cron expression such as 0 6 * * MON, or the trigger new_records."
        raise InputError.single("invalid_value", message, column="cron")
    if schedule.scenario_id is not None and schedule.enabled:
        get_document(session, ScenarioRow, airport, schedule.scenario_id)


def _timing(schedule: ScheduleRow) -> tuple[object, ...]:
    return schedule.trigger, schedule.cron, schedule.time_zone, schedule.enabled


def _start_afresh(schedule: ScheduleRow, airport: AirportRow) -> None:
    """What happened before it was set up, or while it was off, does not fire it."""
    cron = schedule.cron if schedule.enabled and schedule.trigger == "cron" else None
    schedule.next_fire_at = next_firing(cron, schedule.time_zone, now()) if cron else None
    schedule.seen_revision = airport.revision
