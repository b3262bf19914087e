"""Refuses a request that is too large, or whose address cannot be stored, before it costs much."""

from fastapi import Request
from starlette.exceptions import HTTPException
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from keelplan.api.problems import answer_error

_MEGABYTE = 2**20


class RequestLimits:
    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self.app(scope, receive, send)
        request = Request(scope)
        limit_mb, too_large = self._limit(request)
        received = 0

        async def receive_within_limit() -> Message:
            nonlocal received
            message = await receive()
            received += len(message.get("body", b""))
            if received > limit_mb * _MEGABYTE:
                raise too_large
            return message

        declared = request.headers.get("content-length", "")
        if declared.isdecimal() and float(declared) > limit_mb * _MEGABYTE:
            return await answer_error(request, too_large)(scope, receive, send)
        if "\0" in scope["path"] or b"%00" in scope["query_string"]:
            refusal = HTTPException(400, "The address holds a NUL character")
            return await answer_error(request, refusal)(scope, receive, send)
        return await self.app(scope, receive_within_limit, send)

    def _limit(self, request: Request) -> tuple[int, HTTPException]:
        """Only a known caller may upload files."""
        has_files = request.headers.get("content-type", "").startswith("multipart/form-data")
        name = "max_upload_mb" if has_files and request.state.caller else "max_request_mb"
        limit_mb = getattr(request.app.state.settings, name)
        message = (
            f"The request is larger than {limit_mb} MB. Send less at a time, "
            f"or ask an administrator to raise KEELPLAN_{name.upper()}"
        )
        return limit_mb, HTTPException(413, message)
