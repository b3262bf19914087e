"""API tokens."""

from datetime import datetime
from typing import Literal

from sqlalchemy import Connection, bindparam, or_, select
from sqlalchemy.orm import Session

from keelplan.notices import InputError
from keelplan.service.accounts.grants import Roles, make_grants, roles_of
from keelplan.service.accounts.secrets import digest, new_secret
from keelplan.service.accounts.tables import GrantRow, TokenRow
from keelplan.service.api.roles import Caller
from keelplan.service.refusals import NotFound
from keelplan.service.store.change_log import log_change
from keelplan.service.store.columns import now
from keelplan.service.store.listing import EVERYTHING, Listing, Window, list_rows

MAX_NAME_LENGTH = 100
# Built once, as it runs for every request.
_CALLER = (
    select(TokenRow.name, GrantRow.airport_id, GrantRow.role)
    .outerjoin_from(TokenRow, GrantRow)
    .where(TokenRow.secret_hash == bindparam("hash"), TokenRow.revoked_at.is_(None))
    .where(or_(TokenRow.expires_at.is_(None), TokenRow.expires_at > bindparam("now")))
)


def create_token(
    session: Session, name: str, roles: Roles, expires_at: datetime | None = None
) -> tuple[TokenRow, str]:
    """The token and its secret, which cannot be had again."""
    name = name.strip()
    if not (0 < len(name) <= MAX_NAME_LENGTH and name.isprintable()):
        message = f"Name the token after what will use it, in 1 to {MAX_NAME_LENGTH} characters."
        raise InputError.single("bad_name", message, column="name")
    if expires_at and expires_at <= now():
        raise InputError.single("invalid_value", "Give a time to come.", column="expires_at")
    secret = new_secret("kp_")
    token = TokenRow(
        name=name,
        secret_hash=digest(secret),
        created_by=session.info["actor"],
        expires_at=expires_at,
        grants=make_grants(session, roles),
    )
    session.add(token)
    session.flush()
    after = {"roles": roles_of(token.grants), "expires_at": expires_at}
    log_change(session, "created", "token", name, record_id=token.id, after=after)
    return token, secret


def list_tokens(session: Session, window: Window = EVERYTHING) -> Listing[TokenRow]:
    query = select(TokenRow).order_by(TokenRow.id)
    return list_rows(session, query, window, {"name": TokenRow.name, "id": TokenRow.id})


def get_token(session: Session, token_id: int) -> TokenRow:
    if token := session.get(TokenRow, token_id):
        return token
    raise NotFound.single("unknown_token", f"There is no token {token_id}.")


def revoke_token(session: Session, token: TokenRow) -> None:
    if token.revoked_at is None:
        token.revoked_at = now()
        log_change(session, "revoked", "token", token.name, record_id=token.id)


def token_status(token: TokenRow) -> Literal["active", "expired", "revoked"]:
    if token.revoked_at:
        return "revoked"
    return "expired" if token.expires_at and token.expires_at <= now() else "active"


def caller_by_token(connection: Connection, secret: str) -> Caller | None:
    rows = connection.execute(_CALLER, {"hash": digest(secret), "now": now()}).all()
    if not rows:
        return None
    return Caller(rows[0].name, {row.airport_id: row.role for row in rows if row.role})
