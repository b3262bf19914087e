"""The roles that a user or a token holds, as people write them: by airport code."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import cast

from sqlalchemy.orm import Session

from keelplan.notices import InputError, Notice, refuse_if_any
from keelplan.service.accounts.tables import GrantRow
from keelplan.service.airports.service import get_airport, list_airports
from keelplan.service.api.roles import Caller, Role

ALL_AIRPORTS = "*"
Roles = Mapping[str, Role]
"""By airport code, or `*` for all airports."""


def one_role(role: Role, airports: Sequence[str] = ()) -> dict[str, Role]:
    """The role at the named airports, or at all if none is named."""
    return dict.fromkeys(airports or [ALL_AIRPORTS], role)


def make_grants(session: Session, roles: Roles) -> list[GrantRow]:
    grants, errors = {}, list[Notice]()
    for code, role in roles.items():
        try:
            airport = None if code == ALL_AIRPORTS else get_airport(session, code)
        except InputError as error:
            errors += error.notices
        else:
            grants[airport] = GrantRow(airport=airport, role=role)
    refuse_if_any(replace(notice, column="roles") for notice in errors)
    return list(grants.values())


def roles_of(grants: Iterable[GrantRow]) -> dict[str, Role]:
    return {
        grant.airport.code if grant.airport else ALL_AIRPORTS: cast(Role, grant.role)
        for grant in grants
    }


def describe_roles(roles: Roles) -> str:
    """`viewer at all airports; editor at ORD`."""
    places = {ALL_AIRPORTS: "all airports"}
    parts = (f"{role} at {places.get(code, code)}" for code, role in roles.items())
    return "; ".join(parts) or "no role"


def roles_by_code(session: Session, caller: Caller) -> dict[str, Role]:
    airports = list_airports(session, [key for key in caller.roles if key]).items
    codes = {None: ALL_AIRPORTS} | {airport.id: airport.code for airport in airports}
    return {code: caller.roles[key] for key, code in codes.items() if key in caller.roles}
