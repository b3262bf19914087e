"""/airports"""

from fastapi import APIRouter

from keelplan.service.airports import service
from keelplan.service.airports.access import AdministeredAirport, EditedAirport, ViewedAirport
from keelplan.service.airports.facilities import mark_funded
from keelplan.service.airports.schemas import (
    AirportEdit,
    AirportIn,
    AirportOut,
    FundingIn,
    FundingOut,
)
from keelplan.service.api.dependencies import CurrentCaller, Db, EditorEverywhere
from keelplan.service.api.paging import Page, Paging
from keelplan.service.api.versions import Versions

router = APIRouter(prefix="/airports", tags=["airports"])
show = AirportOut.model_validate


@router.get("")
def list_airports(
    session: Db, caller: CurrentCaller, paging: Paging, search: str | None = None
) -> Page[AirportOut]:
    """The airports that the caller may see."""
    listing = service.list_airports(session, caller.airport_ids, paging.window, search=search)
    return paging.page(listing, show)


@router.post("", status_code=201)
def create_airport(
    session: Db, _: EditorEverywhere, body: AirportIn, versions: Versions
) -> AirportOut:
    airport = service.create_airport(session, **body.values(whole=True))
    return versions.created(show(airport), airport.code)


@router.get("/{code}")
def get_airport(airport: ViewedAirport, versions: Versions) -> AirportOut:
    return versions.answer(show(airport))


@router.put("/{code}", name="replace_airport")
@router.patch("/{code}")
def edit_airport(
    session: Db, airport: EditedAirport, body: AirportEdit, versions: Versions
) -> AirportOut:
    service.edit_airport(session, airport, body.values(whole=versions.whole), versions.seen(body))
    return versions.answer(show(airport))


@router.delete("/{code}", status_code=204)
def delete_airport(session: Db, airport: AdministeredAirport, versions: Versions) -> None:
    """Delete the airport with all its records, scenarios and plans. This needs the role admin."""
    service.delete_airport(session, airport, versions.seen())


funding_router = APIRouter(prefix="/airports/{code}/funding", tags=["facilities"])


@funding_router.post("")
def mark_funding(session: Db, airport: EditedAirport, body: FundingIn) -> FundingOut:
    """Set `federally_funded` on every facility of a branch, or of the airport."""
    return FundingOut(changed=mark_funded(session, airport, body.branch, body.federally_funded))
