"""What routes and pages ask for by annotation: the session, the caller, the airport."""

from collections.abc import AsyncIterator, Awaitable, Callable
from typing import Annotated

import anyio
from fastapi import Depends, Path, Request
from sqlalchemy.orm import Session
from starlette.concurrency import run_in_threadpool

from keelplan.accounts.roles import Caller, Role
from keelplan.airports.service import find_airport, unknown_airport
from keelplan.airports.tables import AirportRow
from keelplan.api.gate import not_signed_in
from keelplan.api.problems import is_api
from keelplan.store.columns import MAX_ID
from keelplan.store.database import Store, commit

RowId = Annotated[int, Path(ge=1, le=MAX_ID)]


async def _store(request: Request) -> Store:
    store: Store = request.app.state.store
    return store


async def _caller(request: Request) -> Caller:
    return _caller_of(request)


def _caller_of(request: Request) -> Caller:
    caller: Caller | None = request.state.caller
    if caller is None:
        raise not_signed_in()
    return caller


async def _session(request: Request) -> AsyncIterator[Session]:
    """Commits before the response is sent, unless the route raised or `session.rollback()` ran.

    Requests wait for a slot here, holding no thread. Otherwise they could take every thread while
    waiting for a connection or a lock whose holder needs a thread to finish.
    """
    caller, store = request.state.caller, request.app.state.store
    actor = caller.actor if caller else "system"
    only_reads = request.method == "GET" and is_api(request.scope["path"])
    async with request.app.state.session_slots:
        session = store.reading_session() if only_reads else store.session(actor)
        try:
            yield session
        except BaseException:
            with anyio.CancelScope(shield=True):
                await run_in_threadpool(session.close)
            raise
        if only_reads or not (session.in_transaction() or session.info.get("after_commit")):
            session.close()  # With nothing to tell the database, this cannot block.
        else:
            await run_in_threadpool(_commit_and_close, session)


def _commit_and_close(session: Session) -> None:
    with session:
        commit(session)


CurrentStore = Annotated[Store, Depends(_store)]
CurrentCaller = Annotated[Caller, Depends(_caller)]
Db = Annotated[Session, Depends(_session, scope="function")]


def _airport_at(role: Role) -> Callable[[str, Request, Session], AirportRow]:
    def airport(code: str, request: Request, session: Db) -> AirportRow:
        caller, found = _caller_of(request), find_airport(session, code)
        # Checked first, so that a caller cannot learn which other airports there are.
        caller.require(role, found.id if found else 0)
        if found is None:
            raise unknown_airport(code)
        return found

    return airport


def _everywhere(role: Role) -> Callable[[Caller], Awaitable[Caller]]:
    async def holder(caller: CurrentCaller) -> Caller:
        caller.require(role)
        return caller

    return holder


ViewedAirport = Annotated[AirportRow, Depends(_airport_at("viewer"))]
EditedAirport = Annotated[AirportRow, Depends(_airport_at("editor"))]
AdministeredAirport = Annotated[AirportRow, Depends(_airport_at("admin"))]
EditorEverywhere = Annotated[Caller, Depends(_everywhere("editor"))]
"""Who may add an airport."""
Admin = Annotated[Caller, Depends(_everywhere("admin"))]
"""An administrator of the whole installation."""
