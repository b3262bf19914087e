"""/airports/{code}/members: an airport's own administrator decides who may work on it."""

from keelplan.service.accounts import users
from keelplan.service.accounts.schemas import MemberIn, MemberOut
from keelplan.service.airports.access import AdministeredAirport
from keelplan.service.api.dependencies import Db
from keelplan.service.api.paging import Page, Paging
from keelplan.service.api.routing import Router

router = Router(prefix="/airports/{code}/members", tags=["users"])


@router.get("")
def list_members(session: Db, airport: AdministeredAirport, paging: Paging) -> Page[MemberOut]:
    listing = users.list_users(session, paging.window, at=airport)
    return paging.page(listing, lambda user: MemberOut.of(user, airport.code))


@router.put("/{name}")
def set_member(session: Db, airport: AdministeredAirport, name: str, body: MemberIn) -> MemberOut:
    """Give an existing user a role at this airport."""
    user = users.get_user(session, name)
    users.set_role_at(session, user, airport.code, body.role)
    return MemberOut.of(user, airport.code)


@router.delete("/{name}", status_code=204)
def remove_member(session: Db, airport: AdministeredAirport, name: str) -> None:
    """Take away the user's role at this airport. A role at all airports stays."""
    users.set_role_at(session, users.get_user(session, name), airport.code, None)
