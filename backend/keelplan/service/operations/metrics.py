"""Prometheus metrics. Those of jobs are read from the database, so they cover every worker."""

import os
from collections.abc import Iterator
from datetime import datetime
from typing import get_args

from prometheus_client import CollectorRegistry, Histogram, ProcessCollector
from prometheus_client.core import GaugeMetricFamily, InfoMetricFamily, Metric
from prometheus_client.multiprocess import MultiProcessCollector
from prometheus_client.registry import Collector
from sqlalchemy import func, select
from sqlalchemy.exc import SQLAlchemyError
from sqlalchemy.orm import Session

import keelplan
from keelplan.service.jobs.broker import Broker
from keelplan.service.jobs.kind import KINDS
from keelplan.service.jobs.tables import JobRow, JobStatus, StepRow
from keelplan.service.operations.settings import METRICS_FOLDER
from keelplan.service.schedules.tables import ScheduleRow
from keelplan.service.store.columns import now
from keelplan.service.store.database import Store


class Metrics(Collector):
    def __init__(self, store: Store, broker: Broker) -> None:
        self._store = store
        self._broker = broker
        self.registry = CollectorRegistry(auto_describe=False)
        self.registry.register(self)
        shared = METRICS_FOLDER in os.environ
        if shared:
            MultiProcessCollector(self.registry)  # type: ignore[no-untyped-call]
        else:
            ProcessCollector(registry=self.registry)
        self.request_seconds = Histogram(
            "keelplan_request_seconds",
            "Time to the first byte of the answer.",
            ["method", "route", "status"],
            buckets=(0.025, 0.1, 0.3, 0.5, 1, 3, 10),
            registry=None if shared else self.registry,
        )

    def collect(self) -> Iterator[Metric]:
        yield InfoMetricFamily("keelplan", "The version.", {"version": keelplan.__version__})
        yield _gauge("broker_up", "Whether the broker answers.", self._broker.answers())
        try:
            with self._store.session() as session:
                stored = [_jobs(session), _steps(session), *_delays(session)]
        except SQLAlchemyError:
            stored = []
        yield _gauge("database_up", "Whether the database answers.", bool(stored))
        yield from stored


def _gauge(name: str, meaning: str, value: float) -> Metric:
    return GaugeMetricFamily(f"keelplan_{name}", meaning, value)


def _jobs(session: Session) -> Metric:
    query = select(JobRow.kind, JobRow.status, func.count()).group_by(JobRow.kind, JobRow.status)
    counts = {(kind, status): count for kind, status, count in session.execute(query)}
    metric = GaugeMetricFamily("keelplan_jobs", "Stored jobs.", labels=["kind", "status"])
    for kind in KINDS:
        for status in get_args(JobStatus):
            metric.add_metric([kind, status], counts.get((kind, status), 0))
    return metric


def _steps(session: Session) -> Metric:
    metric = GaugeMetricFamily("keelplan_steps", "Steps of unfinished jobs.", labels=["status"])
    for status in ("queued", "running"):
        count = session.scalar(select(func.count()).where(StepRow.status == status))
        metric.add_metric([status], count or 0)
    return metric


def _delays(session: Session) -> Iterator[Metric]:
    queued = session.scalar(select(func.min(JobRow.created_at)).filter_by(status="queued"))
    yield _gauge("oldest_queued_job_seconds", "Age of the oldest waiting job.", _since(queued))
    due = session.scalar(select(func.min(ScheduleRow.next_fire_at)).filter_by(enabled=True))
    yield _gauge("schedule_overdue_seconds", "How late the latest firing is.", _since(due))


def _since(moment: datetime | None) -> float:
    return max((now() - moment).total_seconds(), 0.0) if moment else 0.0
