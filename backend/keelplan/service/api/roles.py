"""Roles, and the caller who holds them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, get_args

from keelplan.service.refusals import Forbidden

Role = Literal["viewer", "editor", "admin"]
ROLES: tuple[Role, ...] = get_args(Role)
"""Each may do all that the ones before it may."""


@dataclass(frozen=True, slots=True)
class Caller:
    """A signed-in user or an API token."""

    name: str
    roles: Mapping[int | None, Role]
    """By airport id. The key None is a role at every airport, present and future."""
    user_id: int | None = None
    sign_in_id: int | None = None
    csrf_token: str | None = None
    has_password: bool = True

    @property
    def actor(self) -> str:
        """How the change log names the caller. No user's name has a space, so none can clash."""
        return self.name if self.user_id else f"token {self.name}"

    @property
    def airport_ids(self) -> frozenset[int] | None:
        """The airports that the caller may see, or None for all."""
        return None if None in self.roles else frozenset(filter(None, self.roles))

    def may(self, role: Role, airport_id: int | None = None) -> bool:
        """Whether the caller has this role or better at the airport; with none given, at all."""
        held = (self.roles.get(None), self.roles.get(airport_id))
        return any(one and ROLES.index(one) >= ROLES.index(role) for one in held)

    def require(self, role: Role, airport_id: int | None = None) -> None:
        if not self.may(role, airport_id):
            place = "all airports" if airport_id is None else "this airport"
            raise Forbidden.single(
                "forbidden", f"This needs the role {role} for {place}. Ask an administrator."
            )
