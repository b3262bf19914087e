"""The airport that a route or a page asks for by annotation, if the caller may have it."""

from collections.abc import Callable
from typing import Annotated

from fastapi import Depends, Request
from sqlalchemy.orm import Session

from keelplan.service.airports.service import find_airport, unknown_airport
from keelplan.service.airports.tables import AirportRow
from keelplan.service.api.dependencies import Db, caller_of
from keelplan.service.api.roles import Role


def _airport_at(role: Role) -> Callable[[str, Request, Session], AirportRow]:
    def airport(code: str, request: Request, session: Db) -> AirportRow:
        caller, found = caller_of(request), find_airport(session, code)
        # Checked first, so that a caller cannot learn which other airports there are.
        caller.require(role, found.id if found else 0)
        if found is None:
            raise unknown_airport(code)
        return found

    return airport


ViewedAirport = Annotated[AirportRow, Depends(_airport_at("viewer"))]


EditedAirport = Annotated[AirportRow, Depends(_airport_at("editor"))]


AdministeredAirport = Annotated[AirportRow, Depends(_airport_at("admin"))]
