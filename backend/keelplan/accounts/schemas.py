"""Users and tokens as the API and the command line show them."""

from datetime import datetime
from typing import Literal, Self

from pydantic import BaseModel

from keelplan.accounts.grants import roles_of
from keelplan.accounts.roles import Role
from keelplan.accounts.tables import TokenRow
from keelplan.accounts.tokens import token_status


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
        return cls(
            id=token.id,
            name=token.name,
            roles=roles_of(token.grants),
            status=token_status(token),
            created_by=token.created_by,
            created_at=token.created_at,
            expires_at=token.expires_at,
        )
