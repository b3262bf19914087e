"""Users and their roles."""

import re
from typing import Any

from sqlalchemy import select
from sqlalchemy.orm import Session

from keelplan.notices import InputError
from keelplan.service.accounts.grants import Roles, make_grants, roles_of
from keelplan.service.accounts.sign_ins import revoke_sign_ins
from keelplan.service.accounts.tables import GrantRow, UserRow
from keelplan.service.airports.tables import AirportRow
from keelplan.service.api.roles import Role
from keelplan.service.refusals import Conflict, NotFound
from keelplan.service.store.change_log import log_change
from keelplan.service.store.columns import now
from keelplan.service.store.listing import EVERYTHING, Listing, Window, list_rows
from keelplan.service.store.locks import lock_installation

_NAME = re.compile(r"\w[\w.@+'-]{0,99}")
_RESERVED = ("system", "scheduler")
"""The change log has these as actors."""


def find_user(session: Session, name: str) -> UserRow | None:
    return session.scalar(select(UserRow).where(UserRow.name == name.strip().lower()))


def get_user(session: Session, name: str) -> UserRow:
    if user := find_user(session, name):
        return user
    raise NotFound.single("unknown_user", f"There is no user {name!r}.", column="name")


def list_users(
    session: Session, window: Window = EVERYTHING, *, at: AirportRow | None = None
) -> Listing[UserRow]:
    """With `at`, only those who have a role there."""
    query = select(UserRow).order_by(UserRow.name)
    if at:
        reaches = GrantRow.airport_id.is_(None) | (GrantRow.airport_id == at.id)
        query = query.where(UserRow.grants.any(reaches))
    return list_rows(session, query, window, {"name": UserRow.name, "id": UserRow.id})


def administrators(session: Session) -> list[UserRow]:
    """The users who can run the whole installation, oldest first."""
    everywhere = (GrantRow.role == "admin") & GrantRow.airport_id.is_(None)
    query = select(UserRow).where(UserRow.grants.any(everywhere), ~UserRow.disabled)
    return list(session.scalars(query.order_by(UserRow.id)))


def create_user(session: Session, name: str, roles: Roles) -> UserRow:
    """The user has no password yet: they choose one after following a sign-in link."""
    name = name.strip().lower()
    if not _NAME.fullmatch(name) or name in _RESERVED:
        message = "Give an e-mail address, or a name of up to 100 letters and digits with no space."
        raise InputError.single("bad_name", message, column="name")
    if find_user(session, name):
        raise Conflict.single("duplicate_user", f"There is already a user {name}.", column="name")
    user = UserRow(name=name, grants=make_grants(session, roles))
    session.add(user)
    session.flush()
    log_change(session, "created", "user", name, record_id=user.id, after=_access(user))
    return user


def edit_user(
    session: Session,
    user: UserRow,
    *,
    roles: Roles | None = None,
    disabled: bool | None = None,
    version: int | None = None,
) -> None:
    """Change what is given. It holds from the user's next request on."""
    admins = _claim(session, user, version)
    before = _access(user)
    if roles is not None and roles != before["roles"]:
        user.grants = make_grants(session, roles)
    if disabled is not None:
        user.disabled = disabled
    after = _access(user)
    if after == before:
        return
    user.updated_at = now()
    _require_an_admin_left(session, admins)
    if disabled:
        revoke_sign_ins(session, user)
    changed = [name for name in after if after[name] != before[name]]
    before, after = ({name: values[name] for name in changed} for values in (before, after))
    log_change(session, "changed", "user", user.name, record_id=user.id, before=before, after=after)


def set_role_at(session: Session, user: UserRow, code: str, role: Role | None) -> None:
    """Give or take away the role at one airport, or at `*`, and leave the user's others."""
    _claim(session, user, None)
    roles = {
        key: held for key, held in roles_of(user.grants).items() if key.lower() != code.lower()
    }
    edit_user(session, user, roles=roles | ({code: role} if role else {}))


def delete_user(session: Session, user: UserRow, version: int | None = None) -> None:
    """The change log keeps their name."""
    admins = _claim(session, user, version)
    log_change(session, "deleted", "user", user.name, record_id=user.id, before=_access(user))
    session.delete(user)
    _require_an_admin_left(session, admins)


def _access(user: UserRow) -> dict[str, Any]:
    return {"roles": roles_of(user.grants), "disabled": user.disabled}


def _claim(session: Session, user: UserRow, version: int | None) -> list[UserRow]:
    """Edits take turns, so that two administrators cannot remove each other at once."""
    lock_installation(session.connection())
    user.reload(session, version)
    return administrators(session)


def _require_an_admin_left(session: Session, admins_before: list[UserRow]) -> None:
    if not administrators(session) and admins_before:
        message = "This is the only administrator of all airports. Appoint another one first."
        raise Conflict.single("last_admin", message)
