"""Refuses a request that is too large, or whose address cannot be stored, before it costs much."""

from fastapi import Request
from starlette.exceptions import HTTPException
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from keelplan.service.api.problems import answer_error

_MEGABYTE = 2**20


class RequestLimits:
    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self.app(scope, receive, send)
        request = Request(scope)
        has_files = request.headers.get("content-type", "").startswith("multipart/form-data")
        is_upload = has_files and request.state.caller is not None
        try:
            if "\0" in scope["path"] or b"%00" in scope["query_string"]:
                raise HTTPException(400, "The address holds a NUL character")
            receive = _limited(request, receive, "max_upload_mb" if is_upload else "max_request_mb")
            if not is_upload:
                receive = await _read_ahead(receive)
        except HTTPException as refusal:
            return await answer_error(request, refusal)(scope, receive, send)
        return await self.app(scope, receive, send)


def _limited(request: Request, receive: Receive, setting: str) -> Receive:
    limit_mb = getattr(request.app.state.settings, setting)
    received = 0

    def require_within_limit(size: float) -> None:
        if size > limit_mb * _MEGABYTE:
            message = (
                f"The request is larger than {limit_mb} MB. Send less at a time, "
                f"or ask an administrator to raise KEELPLAN_{setting.upper()}"
            )
            raise HTTPException(413, message)

    async def receive_within_limit() -> Message:
        nonlocal received
        message = await receive()
        received += len(message.get("body", b""))
        require_within_limit(received)
        return message

    declared = request.headers.get("content-length", "")
    require_within_limit(float(declared) if declared.isdecimal() else 0)
    return receive_within_limit


async def _read_ahead(receive: Receive) -> Receive:
    """Wait for the whole body here, where a slow sender holds no database session."""
    body = bytearray()
    while (message := await receive())["type"] == "http.request":
        body += message.get("body", b"")
        if not message.get("more_body"):
            message = {"type": "http.request", "body": bytes(body)}
            break
    unread = [message]

    async def replay() -> Message:
        return unread.pop() if unread else await receive()

    return replay
