"""/airports/{code}/facilities. An id may hold slashes, so nothing can be routed below one."""

from typing import Annotated

from fastapi import APIRouter, Depends

from keelplan.service.airports import facilities
from keelplan.service.airports.access import EditedAirport, ViewedAirport
from keelplan.service.airports.facilities import FacilityFilter
from keelplan.service.airports.schemas import FacilityEdit, FacilityIn, FacilityOut
from keelplan.service.api.dependencies import Db
from keelplan.service.api.paging import Page, Paging
from keelplan.service.api.versions import Versions


async def _facility_filter(
    branch: str | None = None,
    use: str | None = None,
    surface: str | None = None,
    location: str | None = None,
    federally_funded: bool | None = None,
    search: str | None = None,
) -> FacilityFilter:
    return FacilityFilter(branch, use, surface, location, federally_funded, search)


FacilityQuery = Annotated[FacilityFilter, Depends(_facility_filter)]


router = APIRouter(prefix="/airports/{code}/facilities", tags=["facilities"])
show = FacilityOut.model_validate


@router.get("")
def list_facilities(
    session: Db,
    airport: ViewedAirport,
    where: FacilityQuery,
    paging: Paging,
) -> Page[FacilityOut]:
    return paging.page(facilities.list_facilities(session, airport, where, paging.window), show)


@router.post("", status_code=201)
def add_facility(
    session: Db, airport: EditedAirport, body: FacilityIn, versions: Versions
) -> FacilityOut:
    facility = facilities.add_facility(session, airport, body)
    return versions.created(show(facility), facility.facility_id)


@router.get("/{facility_id:path}")
def get_facility(
    session: Db, airport: ViewedAirport, facility_id: str, versions: Versions
) -> FacilityOut:
    return versions.answer(show(facilities.get_facility(session, airport, facility_id)))


@router.put("/{facility_id:path}", name="replace_facility")
@router.patch("/{facility_id:path}")
def edit_facility(
    session: Db, airport: EditedAirport, facility_id: str, body: FacilityEdit, versions: Versions
) -> FacilityOut:
    facility = facilities.get_facility(session, airport, facility_id)
    seen = versions.seen(body)
    facilities.edit_facility(session, airport, facility, body, seen, whole=versions.whole)
    return versions.answer(show(facility))


@router.delete("/{facility_id:path}", status_code=204)
def delete_facility(
    session: Db, airport: EditedAirport, facility_id: str, versions: Versions
) -> None:
    """Delete the facility with its inspections and work."""
    facility = facilities.get_facility(session, airport, facility_id)
    facilities.delete_facility(session, airport, facility, versions.seen())
