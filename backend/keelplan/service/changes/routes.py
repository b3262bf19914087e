"""Routes for the change log, which can only be read."""

from typing import Annotated

from fastapi import APIRouter, Depends

from keelplan.service.airports.access import ViewedAirport
from keelplan.service.api.dependencies import Admin, Db
from keelplan.service.api.paging import Page, Paging
from keelplan.service.changes.service import Change, ChangeFilter, list_changes

router = APIRouter(tags=["changes"])
ChangeQuery = Annotated[ChangeFilter, Depends()]


@router.get("/airports/{code}/changes")
def list_airport_changes(
    session: Db, airport: ViewedAirport, where: ChangeQuery, paging: Paging
) -> Page[Change]:
    """Who changed what at this airport, latest first."""
    return paging.page(list_changes(session, airport, where, paging.window), Change.model_validate)


@router.get("/changes")
def list_all_changes(session: Db, _: Admin, where: ChangeQuery, paging: Paging) -> Page[Change]:
    """Every change, those to accounts and to deleted airports included."""
    return paging.page(list_changes(session, None, where, paging.window), Change.model_validate)
