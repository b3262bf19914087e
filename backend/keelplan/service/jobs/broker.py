"""Tells the workers, through the broker, that there is work in the database.

A wake-up that is lost, late or repeated does no harm: workers claim steps from the database, and
one with a free slot wakes itself whenever it finds a step waiting.
"""

import socket
from functools import cached_property
from typing import Any
from weakref import WeakKeyDictionary

from sqlalchemy import NullPool
from sqlalchemy.orm import Session

from keelplan.service.logs import get_log
from keelplan.service.settings import Settings
from keelplan.service.store.database import Store, after_commit

log = get_log(__name__)

QUEUE = "keelplan"
WORK_TASK = "keelplan.work"
PATIENCE_SECONDS = 2
_KEEPALIVE = {"TCP_KEEPIDLE": 10, "TCP_KEEPINTVL": 5, "TCP_KEEPCNT": 3}
"""A server that loses power closes nothing, and by default a worker would wait two hours on it."""


def broker_url(settings: Settings) -> str:
    return settings.broker_url or f"sqla+sqlite:///{settings.home / 'queue.db'}"


def is_embedded(settings: Settings) -> bool:
    return broker_url(settings).startswith("sqla+")


def transport_options(settings: Settings) -> dict[str, Any]:
    if is_embedded(settings):
        return {"poolclass": NullPool}
    return {
        "socket_connect_timeout": PATIENCE_SECONDS,
        "socket_keepalive": True,
        "socket_keepalive_options": {
            getattr(socket, name): value
            for name, value in _KEEPALIVE.items()
            if hasattr(socket, name)
        },
    }


class Broker:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._answered = True

    def wake_workers(self, job_id: int | None = None, times: int = 1) -> None:
        """Never raises: the job is already stored, and will be found."""
        try:
            with self._connection() as connection:
                for _ in range(times):
                    self._celery.send_task(
                        WORK_TASK, [job_id], queue=QUEUE, connection=connection, retry=False
                    )
        except Exception as error:
            if self._answered:
                log.warning("the broker is not answering; jobs wait for it", cause=str(error))
            self._answered = False
        else:
            self._answered = True

    def answers(self) -> bool:
        try:
            with self._connection() as connection:
                connection.default_channel.queue_declare(QUEUE)
        except Exception:
            return False
        return True

    def _connection(self) -> Any:
        options = {**transport_options(self._settings), "max_retries": 0}
        if is_embedded(self._settings):
            self._settings.home.mkdir(mode=0o700, parents=True, exist_ok=True)
        else:
            options["socket_timeout"] = PATIENCE_SECONDS
        return self._celery.connection_for_write(transport_options=options)

    @cached_property
    def _celery(self) -> Any:
        from celery import Celery  # Slow to import, and most commands never need it.

        return Celery(broker=broker_url(self._settings), set_as_current=False)


_brokers: WeakKeyDictionary[object, Broker] = WeakKeyDictionary()


def attach_broker(store: Store, settings: Settings) -> Broker:
    """From now on, work that is committed to this store wakes the workers."""
    _brokers[store.engine] = broker = Broker(settings)
    return broker


def wake_after_commit(session: Session, job_id: int, times: int = 1) -> None:
    if broker := _brokers.get(session.get_bind()):
        after_commit(session, lambda: broker.wake_workers(job_id, times))
