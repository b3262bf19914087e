"""Stops another site from making a signed-in browser change anything."""

from hmac import compare_digest

from fastapi import Request

from keelplan.service.refusals import Forbidden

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
