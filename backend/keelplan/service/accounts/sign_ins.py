"""Browsers' sign-ins, and the one-time links that start one without a password."""

from dataclasses import dataclass
from datetime import timedelta

from sqlalchemy import Connection, bindparam, delete, select
from sqlalchemy.orm import Session

from keelplan.service.accounts.secrets import digest, new_secret
from keelplan.service.accounts.tables import GrantRow, SignInLinkRow, SignInRow, UserRow
from keelplan.service.api.roles import Caller
from keelplan.service.refusals import Conflict, NotFound, NotSignedIn
from keelplan.service.store.change_log import log_change
from keelplan.service.store.columns import now

LINK_PATH = "/sign-in/link"
LINK_LIFETIME = timedelta(days=3)
# Built once, as it runs for every request.
_CALLER = (
    select(SignInRow.id, SignInRow.user_id, UserRow.name, GrantRow.airport_id, GrantRow.role)
    .add_columns(UserRow.password_hash.is_not(None).label("has_password"))
    .join_from(SignInRow, UserRow)
    .outerjoin_from(UserRow, GrantRow)
    .where(SignInRow.secret_hash == bindparam("hash"), SignInRow.expires_at > bindparam("now"))
    .where(~UserRow.disabled)
)


@dataclass(frozen=True, slots=True)
class Visitor:
    """Where a sign-in comes from, so that its owner can recognise it in a list."""

    address: str = ""
    browser: str = ""


def start_sign_in(
    session: Session, user: UserRow, visitor: Visitor, lifetime: timedelta, *, by_link: bool
) -> str:
    """The secret for the browser's cookie."""
    session.execute(delete(SignInRow).where(SignInRow.expires_at <= now()))
    secret = new_secret()
    session.add(
        SignInRow(
            user_id=user.id,
            secret_hash=digest(secret),
            by_link=by_link,
            address=visitor.address,
            browser=visitor.browser[:300],
            expires_at=now() + lifetime,
        )
    )
    return secret


def caller_by_sign_in(connection: Connection, secret: str) -> Caller | None:
    rows = connection.execute(_CALLER, {"hash": digest(secret), "now": now()}).all()
    if not rows:
        return None
    return Caller(
        rows[0].name,
        {row.airport_id: row.role for row in rows if row.role},
        user_id=rows[0].user_id,
        sign_in_id=rows[0].id,
        csrf_token=digest(f"csrf {secret}"),
        has_password=rows[0].has_password,
    )


def list_sign_ins(session: Session, user: UserRow) -> list[SignInRow]:
    query = select(SignInRow).where(SignInRow.user_id == user.id, SignInRow.expires_at > now())
    return list(session.scalars(query.order_by(SignInRow.id.desc())))


def end_sign_in(session: Session, user: UserRow, sign_in_id: int) -> None:
    sign_in = session.get(SignInRow, sign_in_id)
    if sign_in is None or sign_in.user_id != user.id:
        raise NotFound.single("unknown_sign_in", "That sign-in has already ended.")
    session.delete(sign_in)


def revoke_sign_ins(session: Session, user: UserRow, *, keep: int | None = None) -> None:
    """Sign the user out everywhere but in `keep`, and void any link not yet used."""
    session.execute(delete(SignInRow).where(SignInRow.user_id == user.id, SignInRow.id != keep))
    session.execute(delete(SignInLinkRow).where(SignInLinkRow.user_id == user.id))
    log_change(session, "revoked", "sign-ins", user.name, record_id=user.id)


def create_link(session: Session, user: UserRow, site: str = "") -> str:
    """An address that signs the user in, once."""
    if user.disabled:
        raise Conflict.single("user_disabled", f"{user.name} is disabled. Enable them first.")
    session.execute(delete(SignInLinkRow).where(SignInLinkRow.expires_at <= now()))
    secret = new_secret()
    expires_at = now() + LINK_LIFETIME
    session.add(SignInLinkRow(user_id=user.id, secret_hash=digest(secret), expires_at=expires_at))
    log_change(session, "created", "sign-in link", user.name, record_id=user.id)
    return f"{site.rstrip('/')}{LINK_PATH}?key={secret}"


def use_link(session: Session, secret: str) -> UserRow:
    """It voids the user's other links too, which may lie about in logs."""
    user_id = session.scalar(
        delete(SignInLinkRow)
        .where(SignInLinkRow.secret_hash == digest(secret), SignInLinkRow.expires_at > now())
        .returning(SignInLinkRow.user_id)
    )
    user = session.get(UserRow, user_id) if user_id else None
    if user is None or user.disabled:
        raise NotSignedIn.single(
            "link_used",
            "This sign-in link has been used or has expired. Ask an administrator for another, "
            "or run `keelplan user link NAME` on the server.",
        )
    session.execute(delete(SignInLinkRow).where(SignInLinkRow.user_id == user.id))
    return user
