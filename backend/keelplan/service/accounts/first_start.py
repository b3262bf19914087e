"""How the first person gets in, with no default password."""

from keelplan.service.accounts.grants import one_role
from keelplan.service.accounts.sign_ins import create_link
from keelplan.service.accounts.users import administrators, create_user, find_user
from keelplan.service.store.database import Store
from keelplan.service.store.locks import lock_installation

FIRST_USER = "admin"


def first_sign_in_link(store: Store, site: str) -> str | None:
    """A fresh one-time link for an administrator, until one of them has chosen a password."""
    with store.transaction() as session:
        lock_installation(session.connection())
        admins = administrators(session)
        if not admins and not find_user(session, FIRST_USER):
            admins = [create_user(session, FIRST_USER, one_role("admin"))]
        if not admins or any(admin.password_hash for admin in admins):
            return None
        return create_link(session, admins[0], site)
