"""/users, for administrators of all airports."""

from fastapi import Request

from keelplan.service.accounts import sign_ins, users
from keelplan.service.accounts.cookies import site_address
from keelplan.service.accounts.schemas import LinkOut, UserEdit, UserIn, UserOut
from keelplan.service.api.dependencies import Admin, Db
from keelplan.service.api.paging import Page, Paging
from keelplan.service.api.routing import Router
from keelplan.service.api.versions import Versions

router = Router(prefix="/users", tags=["users"])


@router.get("")
def list_users(session: Db, _: Admin, paging: Paging) -> Page[UserOut]:
    return paging.page(users.list_users(session, paging.window), UserOut.of)


@router.post("", status_code=201)
def create_user(session: Db, _: Admin, body: UserIn, versions: Versions) -> UserOut:
    """The user chooses their own password, after following a sign-in link."""
    user = users.create_user(session, body.name, body.roles)
    return versions.created(UserOut.of(user), user.name)


@router.get("/{name}")
def get_user(session: Db, _: Admin, name: str, versions: Versions) -> UserOut:
    return versions.answer(UserOut.of(users.get_user(session, name)))


@router.patch("/{name}")
def edit_user(session: Db, _: Admin, name: str, body: UserEdit, versions: Versions) -> UserOut:
    user = users.get_user(session, name)
    seen = versions.seen(body)
    users.edit_user(session, user, roles=body.roles, disabled=body.disabled, version=seen)
    return versions.answer(UserOut.of(user))


@router.delete("/{name}", status_code=204)
def delete_user(session: Db, _: Admin, name: str, versions: Versions) -> None:
    users.delete_user(session, users.get_user(session, name), versions.seen())


@router.post("/{name}/sign-in-links", status_code=201)
def create_sign_in_link(request: Request, session: Db, _: Admin, name: str) -> LinkOut:
    """An address that signs the user in once, within three days."""
    user = users.get_user(session, name)
    return LinkOut(link=sign_ins.create_link(session, user, site_address(request)))


@router.delete("/{name}/sign-ins", status_code=204)
def revoke_sign_ins(session: Db, _: Admin, name: str) -> None:
    """Sign the user out of every browser, and void their unused links."""
    sign_ins.revoke_sign_ins(session, users.get_user(session, name))
