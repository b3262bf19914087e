"""Upkeep of Kombu's queue in a SQLite file."""

import sqlite3
from contextlib import closing, suppress

from kombu.transport.sqlalchemy import Transport

from keelplan.service.jobs.broker import broker_url
from keelplan.service.settings import Settings

POLL_SECONDS = 0.2


def poll_often() -> None:
    """The default is a second, and this transport takes no option to change it."""
    Transport.polling_interval = POLL_SECONDS


def drop_delivered(settings: Settings) -> None:
    """Kombu only hides a delivered message, so the file would grow for ever."""
    path = broker_url(settings).partition(":///")[2]
    with suppress(sqlite3.Error), closing(sqlite3.connect(path)) as connection, connection:
        connection.execute("DELETE FROM kombu_message WHERE NOT visible")
