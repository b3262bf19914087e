"""Users, tokens and sign-ins. No secret is stored, only its hash."""

from datetime import datetime

from sqlalchemy import ForeignKey, Index
from sqlalchemy.orm import Mapped, mapped_column, relationship

from keelplan.service.airports.tables import AirportRow
from keelplan.service.store.base import TRANSIENT, Base, Versioned
from keelplan.service.store.columns import now


class GrantRow(Base):
    """A role of one user or one token, at one airport or, with none named, at all."""

    __tablename__ = "grants"

    id: Mapped[int] = mapped_column(primary_key=True)
    user_id: Mapped[int | None] = mapped_column(
        ForeignKey("users.id", ondelete="CASCADE"), index=True
    )
    token_id: Mapped[int | None] = mapped_column(
        ForeignKey("tokens.id", ondelete="CASCADE"), index=True
    )
    airport_id: Mapped[int | None] = mapped_column(ForeignKey("airports.id", ondelete="CASCADE"))
    role: Mapped[str]

    airport: Mapped[AirportRow | None] = relationship(lazy="joined")


class UserRow(Base, Versioned):
    __tablename__ = "users"

    id: Mapped[int] = mapped_column(primary_key=True)
    name: Mapped[str] = mapped_column(unique=True)
    """In lower case. Often an e-mail address."""
    password_hash: Mapped[str | None]
    """None until the user has followed a sign-in link and chosen a password."""
    disabled: Mapped[bool] = mapped_column(default=False)
    created_at: Mapped[datetime] = mapped_column(default=now)
    updated_at: Mapped[datetime] = mapped_column(default=now)

    grants: Mapped[list[GrantRow]] = relationship(
        lazy="selectin", cascade="all, delete-orphan", order_by=GrantRow.id
    )


class TokenRow(Base):
    __tablename__ = "tokens"

    id: Mapped[int] = mapped_column(primary_key=True)
    name: Mapped[str]
    secret_hash: Mapped[str] = mapped_column(unique=True)
    created_by: Mapped[str]
    created_at: Mapped[datetime] = mapped_column(default=now)
    expires_at: Mapped[datetime | None]
    revoked_at: Mapped[datetime | None]

    grants: Mapped[list[GrantRow]] = relationship(
        lazy="selectin", cascade="all, delete-orphan", order_by=GrantRow.id
    )


class SignInRow(Base):
    """One browser's sign-in. Deleting the row revokes it."""

    __tablename__ = "sign_ins"
    __table_args__ = TRANSIENT

    id: Mapped[int] = mapped_column(primary_key=True)
    user_id: Mapped[int] = mapped_column(ForeignKey("users.id", ondelete="CASCADE"), index=True)
    secret_hash: Mapped[str] = mapped_column(unique=True)
    by_link: Mapped[bool]
    address: Mapped[str]
    browser: Mapped[str]
    created_at: Mapped[datetime] = mapped_column(default=now)
    expires_at: Mapped[datetime]


class SignInLinkRow(Base):
    __tablename__ = "sign_in_links"
    __table_args__ = TRANSIENT

    id: Mapped[int] = mapped_column(primary_key=True)
    user_id: Mapped[int] = mapped_column(ForeignKey("users.id", ondelete="CASCADE"), index=True)
    secret_hash: Mapped[str] = mapped_column(unique=True)
    expires_at: Mapped[datetime]


class AttemptRow(Base):
    """A try at a password that has not turned out right."""

    __tablename__ = "sign_in_attempts"
    __table_args__ = (Index(None, "name_hash", "at"), Index(None, "address", "at"), TRANSIENT)

    id: Mapped[int] = mapped_column(primary_key=True)
    name_hash: Mapped[str]
    """Hashed because people type their password into the wrong box."""
    address: Mapped[str]
    at: Mapped[datetime] = mapped_column(default=now, index=True)
