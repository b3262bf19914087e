"""Readiness and metrics."""

from typing import Literal

from fastapi import APIRouter, FastAPI, Request, Response
from fastapi.responses import PlainTextResponse
from prometheus_client import generate_latest
from prometheus_client.exposition import CONTENT_TYPE_PLAIN_0_0_4
from pydantic import BaseModel
from sqlalchemy import select
from sqlalchemy.exc import SQLAlchemyError

from keelplan.service.api.dependencies import CurrentCaller, CurrentStore
from keelplan.service.jobs.tables import JobRow
from keelplan.service.operations.metrics import Metrics
from keelplan.service.operations.request_log import RequestLog
from keelplan.service.store.database import Store

root_router = APIRouter(tags=["operations"])


class Readiness(BaseModel):
    status: Literal["ok", "degraded", "unavailable"]
    database: bool
    broker: bool


def install(app: FastAPI) -> None:
    app.state.metrics = Metrics(app.state.store, app.state.broker)
    app.add_middleware(RequestLog, durations=app.state.metrics.request_seconds)


@root_router.get("/readyz", responses={503: {"model": Readiness}})
def readiness(request: Request, response: Response, store: CurrentStore) -> Readiness:
    """Answers 503 without the database. Without the broker the site works, and jobs wait."""
    database, broker = _database_answers(store), request.app.state.broker.answers()
    if not database:
        response.status_code = 503
        return Readiness(status="unavailable", database=False, broker=broker)
    return Readiness(status="ok" if broker else "degraded", database=True, broker=broker)


@root_router.get("/metrics", response_class=PlainTextResponse, include_in_schema=False)
def metrics(request: Request, caller: CurrentCaller) -> Response:
    caller.require("viewer")
    text = generate_latest(request.app.state.metrics.registry)
    return Response(text, media_type=CONTENT_TYPE_PLAIN_0_0_4)


def _database_answers(store: Store) -> bool:
    try:
        with store.session() as session:
            session.scalar(select(JobRow.id).limit(1))
    except SQLAlchemyError:
        return False
    return True
