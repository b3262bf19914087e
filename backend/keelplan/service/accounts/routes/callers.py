"""Becoming a caller by a sign-in link, and asking who one is."""

from fastapi import Request
from fastapi.responses import RedirectResponse

from keelplan.service.accounts.cookies import sign_in
from keelplan.service.accounts.grants import roles_by_code
from keelplan.service.accounts.schemas import CallerOut
from keelplan.service.accounts.sign_ins import LINK_PATH, use_link
from keelplan.service.api.dependencies import CurrentCaller, Db
from keelplan.service.api.routing import Router

router = Router(tags=["users"])
root_router = Router(include_in_schema=False)


@root_router.get(LINK_PATH)
def follow_sign_in_link(request: Request, session: Db, key: str = "") -> RedirectResponse:
    user = use_link(session, key)
    # Someone with a password who needs a link has forgotten it.
    response = RedirectResponse("/account" if user.password_hash else "/", 303)
    sign_in(request, response, session, user, by_link=True)
    return response


@router.get("/me")
def get_caller(session: Db, caller: CurrentCaller) -> CallerOut:
    """Who the caller is, and their roles."""
    roles = roles_by_code(session, caller)
    return CallerOut(name=caller.name, kind="user" if caller.user_id else "token", roles=roles)
