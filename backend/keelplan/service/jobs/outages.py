"""Telling a database that is away for a while from a real error, and waiting for it."""

import sqlite3
import time
from collections.abc import Callable
from typing import TypeVar

import psycopg
from sqlalchemy.exc import DBAPIError
from sqlalchemy.exc import TimeoutError as PoolTimeout

from keelplan.service.logs import get_log

log = get_log(__name__)

Result = TypeVar("Result")
RETRY_SECONDS = 1.0
_PAST_A_LIMIT = "54"
"""PostgreSQL's class of errors for a value too large to store, which waiting will not cure."""


def is_outage(error: BaseException) -> bool:
    if isinstance(error, DBAPIError):
        return error.connection_invalidated or (error.orig is not None and is_outage(error.orig))
    if isinstance(error, sqlite3.OperationalError):
        return error.sqlite_errorname.startswith(("SQLITE_BUSY", "SQLITE_LOCKED"))
    if isinstance(error, psycopg.OperationalError):
        return not (error.sqlstate or "").startswith(_PAST_A_LIMIT)
    return isinstance(error, psycopg.InterfaceError | PoolTimeout)


def through_outages(action: Callable[[], Result]) -> Result:
    """Repeat a whole transaction until the database lets it through."""
    warned = False
    while True:
        try:
            return action()
        except Exception as error:
            if not is_outage(error):
                raise
            if not warned:
                log.warning("waiting for the database", cause=first_line(error))
            warned = True
        time.sleep(RETRY_SECONDS)


def first_line(error: BaseException) -> str:
    return str(error).partition("\n")[0]
