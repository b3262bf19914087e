"""Passwords, hashed with Argon2id, and the throttle on guessing them."""

import math
import threading
import unicodedata
from datetime import timedelta
from functools import cache
from ipaddress import IPv6Address, IPv6Network, ip_address

from argon2 import PasswordHasher
from argon2.exceptions import InvalidHashError, VerificationError
from sqlalchemy import ColumnElement, delete, select
from sqlalchemy.orm import Session

from keelplan.notices import InputError
from keelplan.service.accounts.secrets import digest, new_secret
from keelplan.service.accounts.sign_ins import revoke_sign_ins
from keelplan.service.accounts.tables import AttemptRow, SignInRow, UserRow
from keelplan.service.accounts.users import find_user
from keelplan.service.refusals import NotSignedIn, TooMany
from keelplan.service.store.change_log import log_change
from keelplan.service.store.columns import now
from keelplan.service.store.locks import lock_installation

MIN_LENGTH = 12
MAX_LENGTH = 1000
_MIN_DISTINCT = 5
_RESET_WINDOW = timedelta(hours=1)
_hasher = PasswordHasher()
_hashing = threading.BoundedSemaphore(2)
"""Each hash takes 64 MB."""


def authenticate(session: Session, name: str, password: str, address: str) -> UserRow:
    """The user whose password this is. Commits, since a failure has to be remembered."""
    count_attempt(session, name, address)
    user = find_user(session, name)
    session.commit()
    # An unknown name costs as much time as a wrong password, so that the two look alike.
    known_hash = user.password_hash if user and not user.disabled else None
    if not _matches(known_hash or _decoy_hash(), password) or not user or not known_hash:
        raise NotSignedIn.single("wrong_password", "The name or the password is wrong.")
    if _hasher.check_needs_rehash(known_hash):
        user.password_hash = _hash(password)
    forget_attempts(session, name, address)
    return user


def set_password(
    session: Session, user: UserRow, password: str, *, keep: SignInRow | None = None
) -> None:
    """Also signs the user out everywhere but in `keep`."""
    if fault := _weakness(password, user.name):
        raise InputError.single("weak_password", fault, column="password")
    user.password_hash = _hash(password)
    if keep:
        keep.by_link = False
    revoke_sign_ins(session, user, keep=keep.id if keep else None)
    log_change(session, "changed", "password", user.name, record_id=user.id)


def needs_current_password(user: UserRow, sign_in: SignInRow) -> bool:
    """Not if there is none, or if the user has just come by a link because they forgot it."""
    just_linked = sign_in.by_link and sign_in.created_at > now() - _RESET_WINDOW
    return user.password_hash is not None and not just_linked


def _weakness(password: str, name: str) -> str | None:
    if not MIN_LENGTH <= len(password) <= MAX_LENGTH:
        return f"Use {MIN_LENGTH} to {MAX_LENGTH} characters. A few unrelated words do well."
    if len(set(password)) < _MIN_DISTINCT or password.strip().lower() == name:
        return "This is too easy to guess. A few unrelated words do well."
    return None


def _encoded(password: str) -> bytes:
    """Keyboards differ in how they compose an accented letter."""
    return unicodedata.normalize("NFKC", password[: MAX_LENGTH + 1]).encode(errors="replace")


def _hash(password: str) -> str:
    with _hashing:
        return _hasher.hash(_encoded(password))


def _matches(password_hash: str, password: str) -> bool:
    try:
        with _hashing:
            return _hasher.verify(password_hash, _encoded(password))
    except (VerificationError, InvalidHashError):
        return False


@cache
def _decoy_hash() -> str:
    return _hash(new_secret())


WINDOW = timedelta(minutes=15)
PER_NAME_AND_ADDRESS = 5
PER_ADDRESS = 30
PER_NAME = 50
"""Well above what one address may try, so that no single machine can lock a user out."""


def count_attempt(session: Session, name: str, address: str) -> None:
    """Counted before the password is checked, and in the database, so that no try is missed."""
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
