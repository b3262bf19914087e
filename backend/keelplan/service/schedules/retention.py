"""Deleting what an unattended service piles up. Nothing that a person made or chose goes."""

from datetime import datetime

from sqlalchemy import Select, delete, exists, func, or_, select, update
from sqlalchemy.orm import Session, aliased

from keelplan.service.airports.service import lock_airport
from keelplan.service.airports.tables import AirportRow
from keelplan.service.imports.service import drop_old_previews
from keelplan.service.imports.tables import ImportRow
from keelplan.service.jobs.tables import JobRow
from keelplan.service.logs import get_log
from keelplan.service.plans.service import delete_plan
from keelplan.service.plans.tables import PlanRow
from keelplan.service.refusals import NotFound
from keelplan.service.schedules.firing import ACTOR
from keelplan.service.schedules.tables import FiringRow
from keelplan.service.store.change_log import ChangeRow
from keelplan.service.store.database import Store

log = get_log(__name__)

KEPT_PLANS = 12
"""Of each schedule, however old."""
MOST_AT_ONCE = 100
"""Plans, and other jobs, of one airport: its writers wait meanwhile."""


def prune(store: Store, ended_before: datetime) -> None:
    with store.session() as session:
        airports = session.scalars(select(AirportRow).order_by(AirportRow.id)).all()
    for airport in airports:
        try:
            with store.transaction(ACTOR) as session:
                _prune_airport(session, airport, ended_before)
        except NotFound:
            continue  # It has just been deleted.


def _prune_airport(session: Session, airport: AirportRow, ended_before: datetime) -> None:
    lock_airport(session, airport)
    drop_old_previews(session, airport)
    plans = session.scalars(_passed_over_plans(airport, ended_before).limit(MOST_AT_ONCE)).all()
    for plan in plans:
        delete_plan(session, airport, plan)
    job_ids = session.scalars(_spent_jobs(airport, ended_before).limit(MOST_AT_ONCE)).all()
    session.execute(update(ImportRow).where(ImportRow.job_id.in_(job_ids)).values(job_id=None))
    session.execute(delete(JobRow).where(JobRow.id.in_(job_ids)))
    if plans or job_ids:
        log.info("pruned", airport=airport.code, plans=len(plans), other_jobs=len(job_ids))


def _passed_over_plans(airport: AirportRow, made_before: datetime) -> Select[PlanRow]:
    """Those that a schedule made by itself, and that nobody has adopted, renamed or studied."""
    newness = func.row_number().over(partition_by=FiringRow.schedule_id, order_by=PlanRow.id.desc())
    ranked = (
        select(PlanRow.id, newness.label("newness"))
        .join(FiringRow, FiringRow.job_id == PlanRow.job_id)
        .where(PlanRow.airport_id == airport.id)
        .subquery()
    )
    touched = exists().where(ChangeRow.kind == "plan", ChangeRow.record_id == PlanRow.id)
    studied = exists().where(JobRow.plan_id == PlanRow.id)
    return (
        select(PlanRow)
        .where(PlanRow.id.in_(select(ranked.c.id).where(ranked.c.newness > KEPT_PLANS)))
        .where(PlanRow.created_by == ACTOR, PlanRow.created_at < made_before)
        .where(PlanRow.adopted_at.is_(None), ~touched, ~studied)
        .order_by(PlanRow.id)
    )


def _spent_jobs(airport: AirportRow, ended_before: datetime) -> Select[int]:
    """Those with no result, or whose result is stored elsewhere. Refits follow the last fit."""
    other = aliased(JobRow)
    refitted = select(other.id).filter_by(airport_id=airport.id, kind="fit", status="succeeded")
    spent = or_(
        JobRow.status.in_(("failed", "cancelled")),
        JobRow.kind == "import",
        (JobRow.kind == "fit") & refitted.where(other.id > JobRow.id).exists(),
    )
    ended = (JobRow.airport_id == airport.id) & (JobRow.finished_at < ended_before)
    previewed = exists().where(ImportRow.job_id == JobRow.id, ImportRow.status == "preview")
    return select(JobRow.id).where(ended, spent, ~previewed).order_by(JobRow.id)
