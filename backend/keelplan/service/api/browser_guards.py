"""What keeps other sites from using a signed-in browser: security headers, and the CSRF check."""

from hmac import compare_digest

from fastapi import Request
from starlette.datastructures import MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from keelplan.service.refusals import Forbidden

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


HEADER = "X-CSRF-Token"
FIELD = "csrf_token"
_MAX_FIELDS = 20_000
_FORMS = ("application/x-www-form-urlencoded", "multipart/form-data")


async def check_csrf(request: Request) -> None:
    """A dependency of every route. An API token needs no proof: no browser sends one unasked."""
    if request.method in ("GET", "HEAD", "OPTIONS"):
        return
    caller = request.state.caller
    if caller is None:
        passed = _is_from_this_site(request)
    else:
        expected = caller.csrf_token
        passed = expected is None or compare_digest(await _sent_token(request), expected.encode())
    if not passed:
        raise Forbidden.single(
            "csrf", "This form is out of date or came from another site. Reload the page and retry."
        )


async def _sent_token(request: Request) -> bytes:
    token = request.headers.get(HEADER)
    if token is None and request.headers.get("content-type", "").startswith(_FORMS):
        token = str((await request.form(max_fields=_MAX_FIELDS)).get(FIELD, ""))
    return (token or "").encode(errors="replace")


def _is_from_this_site(request: Request) -> bool:
    """For the sign-in form, which has no token yet. Browsers say where a request comes from."""
    if site := request.headers.get("sec-fetch-site"):
        return site in ("same-origin", "none")
    origin = request.headers.get("origin")
    if origin is None or origin == request.app.state.settings.public_url:
        return True
    return origin.partition("://")[2] == request.headers.get("host")
