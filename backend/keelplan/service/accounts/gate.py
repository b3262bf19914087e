"""Turns strangers away before a body is read. A path is closed unless it is listed here."""

from urllib.parse import urlencode

from fastapi import Request, Response
from fastapi.responses import RedirectResponse
from sqlalchemy.exc import SQLAlchemyError
from starlette.concurrency import run_in_threadpool
from starlette.types import ASGIApp, Receive, Scope, Send

from keelplan.service.accounts.cookies import sign_in_secret
from keelplan.service.accounts.sign_ins import LINK_PATH, caller_by_sign_in
from keelplan.service.accounts.tokens import caller_by_token
from keelplan.service.api.dependencies import not_signed_in
from keelplan.service.api.problems import answer_error, is_api
from keelplan.service.api.roles import Caller

SIGN_IN_PATH = "/sign-in"
_OPEN_PATHS = {"/healthz", "/readyz", "/openapi.json", "/favicon.ico", SIGN_IN_PATH, LINK_PATH}


def is_open(path: str) -> bool:
    return path in _OPEN_PATHS or path.startswith("/static/")


class Gate:
    """Leaves the caller in `request.state.caller`, which is None on an open path."""

    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        refusal = await _admit(Request(scope)) if scope["type"] == "http" else None
        await (refusal or self.app)(scope, receive, send)


def identify(request: Request) -> Caller | None:
    """Who is calling, as the store has it now. A long stream asks again from time to time."""
    scheme, _, token = request.headers.get("authorization", "").partition(" ")
    by_token = scheme.lower() == "bearer"
    secret = token.strip() if by_token else sign_in_secret(request)
    if not secret:
        return None
    with request.app.state.store.lookup() as connection:
        return (caller_by_token if by_token else caller_by_sign_in)(connection, secret)


async def _admit(request: Request) -> Response | None:
    request.state.caller = None
    path = request.scope["path"]
    if is_open(path):
        return None
    try:
        request.state.caller = await run_in_threadpool(identify, request)
    except SQLAlchemyError as error:
        return answer_error(request, error)
    if request.state.caller:
        return None
    wants_data = any(kind in request.headers.get("accept", "") for kind in ("json", "event-stream"))
    if is_api(path) or path == "/metrics" or wants_data or "authorization" in request.headers:
        return answer_error(request, not_signed_in())
    return RedirectResponse(_sign_in_address(request), 303)


def _sign_in_address(request: Request) -> str:
    path, query = request.scope["raw_path"], request.scope["query_string"]
    wanted = path + b"?" + query if query else path
    if request.method != "GET" or wanted == b"/":
        return SIGN_IN_PATH
    return f"{SIGN_IN_PATH}?{urlencode({'next': wanted})}"
