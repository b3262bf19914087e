"""Routes for accounts."""

from fastapi import APIRouter, Request
from fastapi.responses import RedirectResponse

from keelplan.accounts.sign_ins import LINK_PATH, use_link
from keelplan.api.cookies import sign_in
from keelplan.api.dependencies import Db

root_router = APIRouter(include_in_schema=False)


@root_router.get(LINK_PATH)
def follow_sign_in_link(request: Request, session: Db, key: str = "") -> RedirectResponse:
    response = RedirectResponse("/", 303)
    sign_in(request, response, session, use_link(session, key), by_link=True)
    return response
