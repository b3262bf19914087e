"""Passwords, hashed with Argon2id."""

import threading
import unicodedata
from datetime import timedelta
from functools import cache

from argon2 import PasswordHasher
from argon2.exceptions import InvalidHashError, VerificationError
from sqlalchemy.orm import Session

from keelplan.notices import InputError
from keelplan.service.accounts.secrets import new_secret
from keelplan.service.accounts.sign_ins import revoke_sign_ins
from keelplan.service.accounts.tables import SignInRow, UserRow
from keelplan.service.accounts.throttle import count_attempt, forget_attempts
from keelplan.service.accounts.users import find_user
from keelplan.service.refusals import NotSignedIn
from keelplan.service.store.change_log import log_change
from keelplan.service.store.columns import now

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
