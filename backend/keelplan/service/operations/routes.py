"""Readiness, metrics and the samples, and each request's id, log line and timing."""

import logging
import re
import secrets
import time
from typing import Literal

import structlog
from fastapi import APIRouter, FastAPI, Request, Response
from fastapi.responses import PlainTextResponse
from prometheus_client import Histogram, generate_latest
from prometheus_client.exposition import CONTENT_TYPE_PLAIN_0_0_4
from pydantic import BaseModel
from sqlalchemy import select
from sqlalchemy.exc import SQLAlchemyError
from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from keelplan.sample.catalog import SampleName
from keelplan.service.airports.schemas import AirportOut
from keelplan.service.api.dependencies import CurrentCaller, CurrentStore, Db, EditorEverywhere
from keelplan.service.api.problems import API_PREFIX, is_api
from keelplan.service.jobs.tables import JobRow
from keelplan.service.logs import get_log
from keelplan.service.operations.demo import load_sample
from keelplan.service.operations.metrics import Metrics
from keelplan.service.store.database import Store

log = get_log(__name__)

HEADER = "X-Request-ID"
_USABLE_ID = re.compile(r"[\w.-]{1,64}", re.ASCII)
_METHODS = {"GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"}
SLOW_SECONDS = 1.0


class RequestLog:
    def __init__(self, app: ASGIApp, durations: Histogram) -> None:
        self.app = app
        self.durations = durations

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self.app(scope, receive, send)
        given = Headers(scope=scope).get(HEADER, "")
        request_id = given if _USABLE_ID.fullmatch(given) else secrets.token_hex(8)
        started, answered = scope.get("arrived") or time.perf_counter(), False

        async def send_with_id(message: Message) -> None:
            nonlocal answered
            if message["type"] == "http.response.start":
                answered = True
                MutableHeaders(scope=message)[HEADER] = request_id
                self._record(scope, message["status"], time.perf_counter() - started)
            await send(message)

        with structlog.contextvars.bound_contextvars(request_id=request_id):
            try:
                return await self.app(scope, receive, send_with_id)
            except Exception as error:
                log.error("request failed", cause=type(error).__name__)
                if not answered:
                    self._record(scope, 500, time.perf_counter() - started)
                raise

    def _record(self, scope: Scope, status: int, seconds: float) -> None:
        """The query stays out of the log, since a sign-in link's key is in it."""
        method = scope["method"] if scope["method"] in _METHODS else "other"
        route = getattr(scope.get("route"), "path", "other")
        if route != "other" and is_api(scope["path"]):
            route = API_PREFIX + route  # A route knows only its path within its own router.
        self.durations.labels(method, route, status).observe(seconds)
        caller = scope.get("state", {}).get("caller")
        routine = method in ("GET", "HEAD") and status < 400 and seconds < SLOW_SECONDS
        if routine and not logging.getLogger(__name__).isEnabledFor(logging.DEBUG):
            return
        (log.debug if routine else log.info)(
            "request",
            method=method,
            path=scope["path"],
            status=status,
            ms=round(1000 * seconds),
            caller=caller and caller.actor,
        )


root_router = APIRouter(tags=["operations"])
router = APIRouter(tags=["airports"])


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


@router.post("/samples/{name}")
def add_sample(session: Db, _: EditorEverywhere, name: SampleName) -> AirportOut:
    """Add a simulated airport, and queue its fit and its plan. Repeating it adds nothing."""
    return AirportOut.model_validate(load_sample(session, name))


def _database_answers(store: Store) -> bool:
    try:
        with store.session() as session:
            session.scalar(select(JobRow.id).limit(1))
    except SQLAlchemyError:
        return False
    return True
