"""Starts requests in the order in which they came, and only a few at a time."""

import asyncio
import time

from starlette.types import ASGIApp, Receive, Scope, Send

from keelplan.service.accounts.gate import is_open

AT_ONCE = 3
TURN_SECONDS = 0.1


class RequestQueue:
    """Python runs one thread at a time, so a crowd let in together gains nothing and ends unevenly.

    A slow request goes on after its turn is over, and so holds nobody up for longer than that.
    """

    def __init__(self, app: ASGIApp) -> None:
        self.app = app
        self._turns = asyncio.Semaphore(AT_ONCE)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or is_open(scope["path"]):
            return await self.app(scope, receive, send)
        scope["arrived"] = time.perf_counter()
        await self._turns.acquire()
        held = [self._turns]

        def end_turn() -> None:
            if held:
                held.pop().release()

        timer = asyncio.get_running_loop().call_later(TURN_SECONDS, end_turn)
        try:
            return await self.app(scope, receive, send)
        finally:
            timer.cancel()
            end_turn()
