"""The API's routers, which spare each request what FastAPI would spend on it needlessly."""

from collections.abc import Callable
from functools import cached_property, wraps
from inspect import iscoroutinefunction
from typing import Any

from fastapi import APIRouter
from sqlalchemy.orm import Session
from starlette.concurrency import run_in_threadpool
from starlette.routing import Match
from starlette.types import Scope

from keelplan.service.store.database import commit


class Router(APIRouter):
    def add_api_route(self, path: str, endpoint: Callable[..., Any], **options: Any) -> None:
        quick = endpoint if iscoroutinefunction(endpoint) else _in_one_go(endpoint)
        super().add_api_route(path, quick, **options)

    def matches(self, scope: Scope) -> tuple[Match, Scope]:
        """FastAPI would try every route of every router in turn."""
        return super().matches(scope) if self._word in scope["path"] else (Match.NONE, {})

    @cached_property
    def _word(self) -> str:
        """The last fixed part of the prefix, which every path of these routes holds."""
        return next((part for part in self.prefix.split("/")[::-1] if "{" not in part), "")


def _in_one_go(endpoint: Callable[..., Any]) -> Callable[..., Any]:
    """Run a route and commit its session on one thread, without a wait in between.

    FastAPI would take a thread for the route, one to check its answer and one to commit, and the
    airport would stay locked while the request queued for each.
    """

    def answer_and_commit(arguments: dict[str, Any]) -> Any:
        answer = endpoint(**arguments)
        for session in arguments.values():
            if isinstance(session, Session):
                commit(session)
        return answer

    @wraps(endpoint)
    async def route(**arguments: Any) -> Any:
        return await run_in_threadpool(answer_and_commit, arguments)

    return route
