"""The headers that tell a browser to run nothing but our own files."""

from fastapi import Request
from starlette.datastructures import MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

CONTENT_SECURITY_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; style-src-attr 'unsafe-inline'; "
    "img-src 'self' data: blob:; font-src 'self'; connect-src 'self'; form-action 'self'; "
    "base-uri 'none'; frame-ancestors 'none'"
)
"""Plotly needs style attributes."""


class SecurityHeaders:
    """A response that sets one of these itself keeps its own."""

    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in _headers(Request(scope)).items():
                    headers.setdefault(name, value)
            await send(message)

        await self.app(scope, receive, send_with_headers)


def _headers(request: Request) -> dict[str, str]:
    headers = {
        "Content-Security-Policy": CONTENT_SECURITY_POLICY,
        "X-Content-Type-Options": "nosniff",
        "Referrer-Policy": "same-origin",
        "Cross-Origin-Resource-Policy": "same-origin",
    }
    if not request.scope["path"].startswith("/static/"):
        headers["Cache-Control"] = "no-store"
    if is_secure(request):
        headers["Strict-Transport-Security"] = "max-age=31536000"
    return headers


def is_secure(request: Request) -> bool:
    """Whether the browser uses TLS, even if a proxy has taken it off."""
    public_url = request.app.state.settings.public_url or ""
    return request.scope["scheme"] == "https" or public_url.startswith("https:")
