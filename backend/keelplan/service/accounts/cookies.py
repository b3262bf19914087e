"""The sign-in cookie."""

from datetime import timedelta

from fastapi import Request, Response
from sqlalchemy.orm import Session

from keelplan.service.accounts.sign_ins import Visitor, start_sign_in
from keelplan.service.accounts.tables import UserRow
from keelplan.service.api.browser_guards import is_secure

COOKIE = "keelplan_sign_in"


def visitor_of(request: Request) -> Visitor:
    address = request.client.host if request.client else ""
    return Visitor(address, request.headers.get("user-agent", ""))


def site_address(request: Request) -> str:
    """Where users reach this installation."""
    return request.app.state.settings.public_url or str(request.base_url).rstrip("/")


def sign_in_secret(request: Request) -> str | None:
    return request.cookies.get(_name(request))


def sign_in(
    request: Request, response: Response, session: Session, user: UserRow, *, by_link: bool = False
) -> None:
    lifetime = timedelta(days=request.app.state.settings.sign_in_days)
    secret = start_sign_in(session, user, visitor_of(request), lifetime, by_link=by_link)
    _set(request, response, secret, lifetime)


def forget_sign_in(request: Request, response: Response) -> None:
    _set(request, response, "", timedelta(0))


def _set(request: Request, response: Response, value: str, lifetime: timedelta) -> None:
    response.set_cookie(
        _name(request),
        value,
        max_age=int(lifetime.total_seconds()),
        secure=is_secure(request),
        httponly=True,
        samesite="lax",
    )


def _name(request: Request) -> str:
    """With the prefix, a browser lets no other host under the same domain set the cookie."""
    return f"__Host-{COOKIE}" if is_secure(request) else COOKIE
