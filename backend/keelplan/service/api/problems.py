"""Errors as `application/problem+json` (RFC 9457), or as a page outside the API."""

import logging
from collections.abc import Callable, Iterable, Mapping, Sequence
from http import HTTPStatus
from operator import attrgetter

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.routing import iter_route_contexts
from pydantic import BaseModel
from sqlalchemy.exc import IntegrityError, InterfaceError, OperationalError
from sqlalchemy.exc import TimeoutError as PoolTimeout
from sqlalchemy.orm.exc import StaleDataError
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from keelplan.notices import InputError, Notice
from keelplan.service.api.bodies import field_notices
from keelplan.service.refusals import Conflict, Unavailable
from keelplan.service.store.base import edit_conflict

API_PREFIX = "/api/v1"
MEDIA_TYPE = "application/problem+json"
_log = logging.getLogger(__name__)


class Problem(BaseModel):
    type: str = "about:blank"
    title: str
    status: int
    code: str
    detail: str
    errors: list[Notice]
    """Everything that is wrong. `column` names the field."""


def is_api(path: str) -> bool:
    return path == API_PREFIX or path.startswith(f"{API_PREFIX}/")


def detail_of(
    errors: Sequence[Notice], say: Callable[[Notice], str] = attrgetter("message")
) -> str:
    first, more = errors[0], len(errors) - 1
    # Other messages name what they are about.
    field = f"{first.column}: " if first.code == "invalid_value" and first.column else ""
    return field + say(first) + (f" (And {more} more.)" if more else "")


def problem_response(
    request: Request,
    status: int,
    notices: Iterable[Notice],
    headers: Mapping[str, str] | None = None,
) -> Response:
    """Outside the API, `app.state.error_page(request, problem)` answers a browser, if it is set."""
    errors = list(notices)
    problem = Problem(
        title=HTTPStatus(status).phrase,
        status=status,
        code=errors[0].code,
        detail=detail_of(errors),
        errors=errors,
    )
    page = getattr(request.app.state, "error_page", None)
    wants_json = "json" in request.headers.get("accept", "")
    if page and not is_api(request.scope["path"]) and not wants_json:
        response: Response = page(request, problem)
    else:
        response = Response(problem.model_dump_json(), status, media_type=MEDIA_TYPE)
    response.headers.update(headers or {})
    if status == HTTPStatus.UNAUTHORIZED:
        response.headers["WWW-Authenticate"] = "Bearer"
    return response


def answer_error(request: Request, error: Exception) -> Response:
    if isinstance(error, RequestValidationError):
        return problem_response(request, 422, field_notices(error.errors()))
    if isinstance(error, HTTPException):
        code = HTTPStatus(error.status_code).name.lower()
        notice = Notice(code, f"{str(error.detail).rstrip('.')}.")
        wrong_method = error.status_code == HTTPStatus.METHOD_NOT_ALLOWED
        allow = {"Allow": _allowed_methods(request)} if wrong_method else None
        return problem_response(request, error.status_code, [notice], allow or error.headers)
    if isinstance(error, ClientDisconnect):
        return Response(status_code=400)
    if refusal := _as_refusal(error):
        wait = getattr(refusal, "retry_after_seconds", None)
        headers = {"Retry-After": str(wait)} if wait else None
        return problem_response(request, getattr(refusal, "status", 422), refusal.notices, headers)
    notice = Notice("server_error", "Something went wrong in Keelplan. Its log has the details.")
    return problem_response(request, 500, [notice])


def _allowed_methods(request: Request) -> str:
    """Starlette names only those of the first route with this path."""
    routes = iter_route_contexts(request.app.routes)
    here = (route for route in routes if route.path_regex.match(request.scope["path"]))
    return ", ".join(sorted({method for route in here for method in route.methods or ()}))


def _as_refusal(error: Exception) -> InputError | None:
    if isinstance(error, InputError):
        return error
    if isinstance(error, StaleDataError):
        return edit_conflict()
    if isinstance(error, IntegrityError):
        _log.warning("A write broke a constraint: %s", error.orig)
        message = "This clashes with a change that someone else has just made. Try again."
        return Conflict.single("conflict", message)
    if isinstance(error, OperationalError | InterfaceError | PoolTimeout):
        _log.error("The database did not answer: %s", error)
        refusal = Unavailable.single(
            "database_unavailable", "The database is not answering. Try again in a moment."
        )
        refusal.retry_after_seconds = 5
        return refusal
    return None


def handle_errors(app: FastAPI) -> None:
    expected = (RequestValidationError, HTTPException, InputError, StaleDataError, IntegrityError)
    outages = (ClientDisconnect, OperationalError, InterfaceError, PoolTimeout)
    for kind in (*expected, *outages, Exception):
        app.add_exception_handler(kind, answer_error)
