"""How the first person gets in, with no default password."""

from sqlalchemy import select

from keelplan.accounts.sign_ins import create_link
from keelplan.accounts.tables import GrantRow, UserRow
from keelplan.changes.tables import log_change
from keelplan.store.database import Store
from keelplan.store.migrate import hold_setup_lock

FIRST_USER = "admin"


def first_sign_in_link(store: Store, site: str) -> str | None:
    """A fresh one-time link for an administrator, until one of them has chosen a password."""
    with store.transaction() as session:
        hold_setup_lock(session.connection())
        everywhere = (GrantRow.role == "admin") & GrantRow.airport_id.is_(None)
        query = select(UserRow).where(UserRow.grants.any(everywhere), ~UserRow.disabled)
        admins = session.scalars(query.order_by(UserRow.id)).all()
        if any(admin.password_hash for admin in admins):
            return None
        if admins:
            return create_link(session, admins[0], site)
        if session.scalar(select(UserRow.id).where(UserRow.name == FIRST_USER)):
            return None
        user = UserRow(name=FIRST_USER, grants=[GrantRow(role="admin")])
        session.add(user)
        session.flush()
        log_change(session, "created", "user", user.name, record_id=user.id)
        return create_link(session, user, site)
