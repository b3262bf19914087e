"""Routes for signing in, users, an airport's members, and tokens."""

from fastapi import APIRouter, Request, Response
from fastapi.responses import RedirectResponse

from keelplan.service.accounts import sign_ins, tokens, users
from keelplan.service.accounts.cookies import sign_in, site_address
from keelplan.service.accounts.grants import roles_by_code
from keelplan.service.accounts.schemas import (
    CallerOut,
    LinkOut,
    MemberIn,
    MemberOut,
    NewTokenOut,
    TokenIn,
    TokenOut,
    UserEdit,
    UserIn,
    UserOut,
)
from keelplan.service.accounts.sign_ins import LINK_PATH, use_link
from keelplan.service.airports.access import AdministeredAirport
from keelplan.service.api.dependencies import Admin, CurrentCaller, Db, RowId
from keelplan.service.api.paging import Page, Paging
from keelplan.service.api.versions import Versions

_callers = APIRouter(tags=["users"])
root_router = APIRouter(include_in_schema=False)
_users = APIRouter(prefix="/users", tags=["users"])
_members = APIRouter(prefix="/airports/{code}/members", tags=["users"])
_tokens = APIRouter(prefix="/tokens", tags=["tokens"])
routers = [_callers, _users, _members, _tokens]


@root_router.get(LINK_PATH)
def follow_sign_in_link(request: Request, session: Db, key: str = "") -> RedirectResponse:
    user = use_link(session, key)
    # Someone with a password who needs a link has forgotten it.
    response = RedirectResponse("/account" if user.password_hash else "/", 303)
    sign_in(request, response, session, user, by_link=True)
    return response


@_callers.get("/me")
def get_caller(session: Db, caller: CurrentCaller) -> CallerOut:
    """Who the caller is, and their roles."""
    roles = roles_by_code(session, caller)
    return CallerOut(name=caller.name, kind="user" if caller.user_id else "token", roles=roles)


@_users.get("")
def list_users(session: Db, _: Admin, paging: Paging) -> Page[UserOut]:
    return paging.page(users.list_users(session, paging.window), UserOut.of)


@_users.post("", status_code=201)
def create_user(session: Db, _: Admin, body: UserIn, versions: Versions) -> UserOut:
    """The user chooses their own password, after following a sign-in link."""
    user = users.create_user(session, body.name, body.roles)
    return versions.created(UserOut.of(user), user.name)


@_users.get("/{name}")
def get_user(session: Db, _: Admin, name: str, versions: Versions) -> UserOut:
    return versions.answer(UserOut.of(users.get_user(session, name)))


@_users.patch("/{name}")
def edit_user(session: Db, _: Admin, name: str, body: UserEdit, versions: Versions) -> UserOut:
    user = users.get_user(session, name)
    seen = versions.seen(body)
    users.edit_user(session, user, roles=body.roles, disabled=body.disabled, version=seen)
    return versions.answer(UserOut.of(user))


@_users.delete("/{name}", status_code=204)
def delete_user(session: Db, _: Admin, name: str, versions: Versions) -> None:
    users.delete_user(session, users.get_user(session, name), versions.seen())


@_users.post("/{name}/sign-in-links", status_code=201)
def create_sign_in_link(request: Request, session: Db, _: Admin, name: str) -> LinkOut:
    """An address that signs the user in once, within three days."""
    user = users.get_user(session, name)
    return LinkOut(link=sign_ins.create_link(session, user, site_address(request)))


@_users.delete("/{name}/sign-ins", status_code=204)
def revoke_sign_ins(session: Db, _: Admin, name: str) -> None:
    """Sign the user out of every browser, and void their unused links."""
    sign_ins.revoke_sign_ins(session, users.get_user(session, name))


@_members.get("")
def list_members(session: Db, airport: AdministeredAirport, paging: Paging) -> Page[MemberOut]:
    listing = users.list_users(session, paging.window, at=airport)
    return paging.page(listing, lambda user: MemberOut.of(user, airport.code))


@_members.put("/{name}")
def set_member(session: Db, airport: AdministeredAirport, name: str, body: MemberIn) -> MemberOut:
    """Give an existing user a role at this airport."""
    user = users.get_user(session, name)
    users.set_role_at(session, user, airport.code, body.role)
    return MemberOut.of(user, airport.code)


@_members.delete("/{name}", status_code=204)
def remove_member(session: Db, airport: AdministeredAirport, name: str) -> None:
    """Take away the user's role at this airport. A role at all airports stays."""
    users.set_role_at(session, users.get_user(session, name), airport.code, None)


@_tokens.get("")
def list_tokens(session: Db, _: Admin, paging: Paging) -> Page[TokenOut]:
    return paging.page(tokens.list_tokens(session, paging.window), TokenOut.of)


@_tokens.post("", status_code=201)
def create_token(
    request: Request, response: Response, session: Db, _: Admin, body: TokenIn
) -> NewTokenOut:
    token, secret = tokens.create_token(session, body.name, body.roles, body.expires_at)
    response.headers["Location"] = f"{request.url.path}/{token.id}"
    return NewTokenOut(**dict(TokenOut.of(token)), token=secret)


@_tokens.get("/{token_id}")
def get_token(session: Db, _: Admin, token_id: RowId) -> TokenOut:
    return TokenOut.of(tokens.get_token(session, token_id))


@_tokens.delete("/{token_id}", status_code=204)
def revoke_token(session: Db, _: Admin, token_id: RowId) -> None:
    """The token stops working at once, and stays in the list as revoked."""
    tokens.revoke_token(session, tokens.get_token(session, token_id))
