"""What routes and pages ask for by annotation: the session and the caller."""

from collections.abc import AsyncIterator, Awaitable, Callable
from typing import Annotated

import anyio
from fastapi import Depends, Path, Request
from sqlalchemy.orm import Session
from starlette.concurrency import run_in_threadpool

from keelplan.service.api.problems import is_api
from keelplan.service.api.roles import Caller, Role
from keelplan.service.refusals import NotSignedIn
from keelplan.service.store.columns import MAX_ID
from keelplan.service.store.database import Store, commit


def not_signed_in() -> NotSignedIn:
    return NotSignedIn.single(
        "not_signed_in",
        "Sign in, or send a valid token as `Authorization: Bearer TOKEN`. "
        "`keelplan token create` makes one.",
    )


RowId = Annotated[int, Path(ge=1, le=MAX_ID)]


async def _store(request: Request) -> Store:
    store: Store = request.app.state.store
    return store


async def _caller(request: Request) -> Caller:
    return caller_of(request)


def caller_of(request: Request) -> Caller:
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


def _everywhere(role: Role) -> Callable[[Caller], Awaitable[Caller]]:
    async def holder(caller: CurrentCaller) -> Caller:
        caller.require(role)
        return caller

    return holder


EditorEverywhere = Annotated[Caller, Depends(_everywhere("editor"))]
"""Who may add an airport."""
Admin = Annotated[Caller, Depends(_everywhere("admin"))]
"""An administrator of the whole installation."""
