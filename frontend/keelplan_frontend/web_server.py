"""The web process: `python -m keelplan_frontend.web_server HOST PORT NUMBER`."""

import os
import sys
from types import FrameType

import uvicorn
from fastapi import FastAPI

from keelplan.service.operations.ports import listen
from keelplan.service.operations.request_queue import RequestQueue
from keelplan.service.operations.service_process import run_service_process
from keelplan.service.operations.settings import OperationsSettings
from keelplan.service.settings import Settings
from keelplan.service.store.database import Store
from keelplan_frontend.app import create_app

GRACE_SECONDS = 5
KEEP_ALIVE_SECONDS = 75
"""Longer than proxies and clients keep an idle connection, so that they close it first."""


class WebServer(uvicorn.Server):
    def __init__(self, app: FastAPI) -> None:
        config = uvicorn.Config(
            RequestQueue(app),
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
    host, port, number = sys.argv[1:]
    count = OperationsSettings.load().web_processes
    _keep_to_a_core(int(number), count)
    app = create_app(settings, store, warm=True)
    with listen(host, int(port), shared=count > 1) as listener:
        WebServer(app).run([listener])


def _keep_to_a_core(number: int, count: int) -> None:
    """If each core has one. Linux would often put two on a core, and a solver on the other."""
    if sys.platform == "linux" and len(cores := sorted(os.sched_getaffinity(0))) == count:
        os.sched_setaffinity(0, {cores[number]})


if __name__ == "__main__":
    run_service_process("web", run_web)
