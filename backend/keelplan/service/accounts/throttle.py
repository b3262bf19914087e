"""Slows the guessing of passwords. The count is in the database, so every web process shares it."""

import math
from datetime import timedelta
from ipaddress import IPv6Address, IPv6Network, ip_address

from sqlalchemy import ColumnElement, delete, select
from sqlalchemy.orm import Session

from keelplan.service.accounts.secrets import digest
from keelplan.service.accounts.tables import AttemptRow
from keelplan.service.refusals import TooMany
from keelplan.service.store.columns import now
from keelplan.service.store.locks import lock_installation

WINDOW = timedelta(minutes=15)
PER_NAME_AND_ADDRESS = 5
PER_ADDRESS = 30
PER_NAME = 50
"""Well above what one address may try, so that no single machine can lock a user out."""


def count_attempt(session: Session, name: str, address: str) -> None:
    """Count a try before its password is checked, so that tries sent at once all count."""
    lock_installation(session.connection())
    session.execute(delete(AttemptRow).where(AttemptRow.at <= now() - WINDOW))
    same_name, same_address = _matching(name, address)
    for tries, limit in (
        (same_name & same_address, PER_NAME_AND_ADDRESS),
        (same_address, PER_ADDRESS),
        (same_name, PER_NAME),
    ):
        latest = select(AttemptRow.at).where(tries).order_by(AttemptRow.at.desc())
        if oldest_that_counts := session.scalar(latest.offset(limit - 1).limit(1)):
            raise _too_many(oldest_that_counts + WINDOW - now())
    session.add(AttemptRow(name_hash=_name_hash(name), address=_source(address)))


def forget_attempts(session: Session, name: str, address: str) -> None:
    session.execute(delete(AttemptRow).where(*_matching(name, address)))


def _matching(name: str, address: str) -> tuple[ColumnElement[bool], ColumnElement[bool]]:
    return AttemptRow.name_hash == _name_hash(name), AttemptRow.address == _source(address)


def _name_hash(name: str) -> str:
    return digest(name.strip().lower())


def _source(address: str) -> str:
    """One IPv6 machine has a whole /64 to choose from."""
    try:
        parsed = ip_address(address)
    except ValueError:
        return address[:100]
    if isinstance(parsed, IPv6Address):
        return str(parsed.ipv4_mapped or IPv6Network((int(parsed), 64), strict=False))
    return address


def _too_many(wait: timedelta) -> TooMany:
    seconds = max(1, math.ceil(wait.total_seconds()))
    minutes = math.ceil(seconds / 60)
    refusal = TooMany.single(
        "too_many_attempts",
        f"Too many wrong passwords. Try again in {minutes} minute{'s' * (minutes > 1)}, "
        "or ask an administrator for a sign-in link.",
    )
    refusal.retry_after_seconds = seconds
    return refusal
