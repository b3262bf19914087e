"""The child process that runs steps: claims come in on standard input, news goes out as JSON."""

import json
import os
import queue
import signal
import sys
import threading
from typing import IO

import structlog

from keelplan.service.jobs.broker import attach_broker
from keelplan.service.jobs.claims import Claim
from keelplan.service.jobs.execution import Executor
from keelplan.service.jobs.settings import JobSettings
from keelplan.service.operations.logs import configure_logs
from keelplan.service.settings import Settings
from keelplan.service.store.database import Store


def main() -> None:
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_IGN)  # Sent to the whole group, they are the worker's.
    if hasattr(os, "nice"):
        os.nice(JobSettings.load().worker_niceness)
    orders, replies = _private_pipes()
    configure_logs("worker")
    settings = Settings.load()
    store = Store(settings.database)
    attach_broker(store, settings)

    def reply(**news: object) -> None:
        replies.write(json.dumps(news) + "\n")
        replies.flush()

    executor = Executor(store, lambda fraction, message: reply(fraction=fraction, message=message))
    claims: queue.SimpleQueue[Claim] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(orders, claims), daemon=True).start()
    while claim := claims.get():
        with structlog.contextvars.bound_contextvars(job_id=claim.job_id):
            executor.execute(claim)
        reply()


def _private_pipes() -> tuple[IO[str], IO[str]]:
    """Move the worker's pipes off the standard streams, where solvers print."""
    orders, replies = os.fdopen(os.dup(0)), os.fdopen(os.dup(1), "w")
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, sys.stdin.fileno())
    os.dup2(nowhere, sys.stdout.fileno())
    return orders, replies


def _listen(orders: IO[str], claims: queue.SimpleQueue[Claim]) -> None:
    """The pipe closes when the worker ends, however it ends. Then so does this process."""
    for line in orders:
        claims.put(Claim(**json.loads(line)))
    os._exit(0)


if __name__ == "__main__":
    main()
