"""The web process: `python -m keelplan.operations.web_server MODULE:FACTORY HOST PORT`."""

import sys
from pkgutil import resolve_name
from types import FrameType

import uvicorn
from fastapi import FastAPI

from keelplan.operations.ports import listen
from keelplan.operations.service_process import run_service_process
from keelplan.operations.settings import OperationsSettings
from keelplan.operations.turns import Turns
from keelplan.settings import Settings
from keelplan.store.database import Store

GRACE_SECONDS = 5
KEEP_ALIVE_SECONDS = 75
"""Longer than proxies and clients keep an idle connection, so that they close it first."""


class WebServer(uvicorn.Server):
    def __init__(self, app: FastAPI) -> None:
        config = uvicorn.Config(
            Turns(app),
            log_config=None,
            access_log=False,
            proxy_headers=False,  # The application reads them, from the proxies that it trusts.
            server_header=False,
            timeout_keep_alive=KEEP_ALIVE_SECONDS,
            timeout_graceful_shutdown=GRACE_SECONDS,
        )
        super().__init__(config)
        self._app = app

    def handle_exit(self, sig: int, frame: FrameType | None) -> None:
        """Event streams never end by themselves, and would hold up the shutdown."""
        self._app.state.stopping = True
        super().handle_exit(sig, frame)


def run_web(settings: Settings, store: Store) -> None:
    factory, host, port = sys.argv[1:]
    app = resolve_name(factory)(settings, store, warm=True)
    shared = OperationsSettings.load().web_processes > 1
    with listen(host, int(port), shared=shared) as listener:
        WebServer(app).run([listener])


if __name__ == "__main__":
    run_service_process("web", run_web)
