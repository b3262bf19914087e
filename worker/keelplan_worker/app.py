"""The Celery application, and upkeep of its queue where that is a SQLite file."""

import sqlite3
from contextlib import closing, suppress
from typing import Any

from celery import Celery
from kombu.transport.sqlalchemy import Transport

from keelplan.service.jobs.broker import QUEUE, broker_url, is_embedded, transport_options
from keelplan.service.jobs.settings import JobSettings
from keelplan.service.settings import Settings


def create_app(settings: Settings, timings: JobSettings) -> Any:
    embedded = is_embedded(settings)
    options = transport_options(settings)
    if not embedded:
        options["visibility_timeout"] = timings.visibility_timeout_seconds
    app = Celery("keelplan", broker=broker_url(settings))
    app.conf.update(
        task_default_queue=QUEUE,
        task_ignore_result=True,
        accept_content=["json"],
        broker_transport_options=options,
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        # A busy worker leaves the wake-up to an idle one.
        worker_disable_prefetch=not embedded,
        worker_enable_remote_control=False,
        worker_cancel_long_running_tasks_on_connection_loss=False,
    )
    return app


POLL_SECONDS = 0.2


def poll_often() -> None:
    """The default is a second, and this transport takes no option to change it."""
    Transport.polling_interval = POLL_SECONDS


def drop_delivered(settings: Settings) -> None:
    """Kombu only hides a delivered message, so the file would grow for ever."""
    path = broker_url(settings).partition(":///")[2]
    with suppress(sqlite3.Error), closing(sqlite3.connect(path)) as connection, connection:
        connection.execute("DELETE FROM kombu_message WHERE NOT visible")
