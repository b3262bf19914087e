"""Users and tokens as the API and the command line show them."""

from datetime import datetime
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, AwareDatetime, BaseModel, Field, model_validator

from keelplan.service.accounts.grants import ALL_AIRPORTS, one_role, roles_of
from keelplan.service.accounts.tables import TokenRow, UserRow
from keelplan.service.accounts.tokens import token_status
from keelplan.service.api.bodies import Body, Name, RecordBody, Shown, from_row
from keelplan.service.api.roles import Role

RolesByAirport = Annotated[
    dict[Name, Role], Field(max_length=5000, description="By airport code, or `*` for all.")
]


def _in_range(moment: datetime) -> datetime:
    if not 2000 <= moment.year <= 9000:
        raise ValueError("Check the year")
    return moment


class _Holder(Body):
    name: Name
    role: Role | None = None
    airports: list[Name] | None = Field(default=None, min_length=1, max_length=5000)
    roles: RolesByAirport = Field(default={})

    @model_validator(mode="after")
    def _gather_roles(self) -> Self:
        if bool(self.role) == bool(self.roles) or (self.airports and not self.role):
            raise ValueError("Give either role (with airports, if it is not for all) or roles")
        if self.role:
            self.roles = one_role(self.role, self.airports or ())
        return self


class UserIn(_Holder):
    """Give `role`, with `airports` unless it is for all of them, or else `roles`."""


class UserEdit(RecordBody):
    read_only = ("id", "name", "has_password", "created_at")

    roles: RolesByAirport | None = None
    disabled: bool | None = None


class UserOut(Shown):
    name: str
    roles: dict[str, Role]
    disabled: bool
    has_password: bool
    created_at: datetime

    @classmethod
    def of(cls, user: UserRow) -> Self:
        has_password = user.password_hash is not None
        return from_row(cls, user, roles=roles_of(user.grants), has_password=has_password)

    @property
    def status(self) -> str:
        return "disabled" if self.disabled else "active" if self.has_password else "no password yet"


class MemberIn(Body):
    role: Role


class MemberOut(BaseModel):
    """A user's access to one airport, which says nothing of their others."""

    name: str
    role: Role | None
    role_at_all_airports: Role | None

    @classmethod
    def of(cls, user: UserRow, code: str) -> Self:
        roles = roles_of(user.grants)
        return cls(
            name=user.name, role=roles.get(code), role_at_all_airports=roles.get(ALL_AIRPORTS)
        )


class CallerOut(BaseModel):
    name: str
    kind: Literal["user", "token"]
    roles: dict[str, Role]


class LinkOut(BaseModel):
    link: str


class TokenIn(_Holder):
    """Give `role`, with `airports` unless it is for all of them, or else `roles`."""

    expires_at: Annotated[AwareDatetime, AfterValidator(_in_range)] | None = None


class TokenOut(BaseModel):
    id: int
    name: str
    roles: dict[str, Role]
    status: Literal["active", "expired", "revoked"]
    created_by: str
    created_at: datetime
    expires_at: datetime | None

    @classmethod
    def of(cls, token: TokenRow) -> Self:
        return from_row(cls, token, roles=roles_of(token.grants), status=token_status(token))


class NewTokenOut(TokenOut):
    token: str
    """The secret. It is not stored, and cannot be had again."""
