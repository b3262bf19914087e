"""Settings, read from `KEELPLAN_*` environment variables and checked at start."""

from ipaddress import ip_network
from pathlib import Path
from typing import Self
from urllib.parse import urlsplit

from pydantic import Field, ValidationError, field_validator
from pydantic_settings import BaseSettings, SettingsConfigDict
from sqlalchemy import URL, make_url
from sqlalchemy.exc import ArgumentError

from keelplan.notices import InputError, Notice

PREFIX = "KEELPLAN_"


class EnvironmentSettings(BaseSettings):
    """A group of settings. A field's description is the hint shown when its value is bad."""

    model_config = SettingsConfigDict(
        env_prefix=PREFIX, env_ignore_empty=True, frozen=True, str_strip_whitespace=True
    )

    @classmethod
    def load(cls) -> Self:
        """Read the environment. A bad value is never repeated, as it may hold a password."""
        try:
            return cls()
        except ValidationError as error:
            raise InputError(
                cls._notice("".join(map(str, fault["loc"][:1])), fault["msg"])
                for fault in error.errors()
            ) from None

    @classmethod
    def _notice(cls, name: str, fault: str) -> Notice:
        field = cls.model_fields.get(name)
        hint = field.description if field else None
        message = f"{fault.removeprefix('Value error, ').rstrip('.')}. {hint or ''}".strip()
        return Notice("bad_setting", message, column=PREFIX + name.upper() if name else None)


class Settings(EnvironmentSettings):
    home: Path = Field(
        default_factory=lambda: Path.home() / ".keelplan",
        description="Name a folder that Keelplan may write to.",
    )
    database_url: str | None = Field(
        default=None,
        repr=False,
        description="Write postgresql://USER:PASSWORD@HOST/DATABASE, or unset it to use SQLite.",
    )
    broker_url: str | None = Field(
        default=None,
        repr=False,
        description="Write redis://HOST:6379/0, or unset it to use the embedded queue.",
    )
    public_url: str | None = Field(
        default=None,
        description="Give the address that users type, such as https://keelplan.example.org.",
    )
    trusted_proxies: str = Field(
        default="127.0.0.1,::1",
        description="List the proxies' addresses or networks, such as 10.0.0.5,172.16.0.0/12.",
    )
    max_upload_mb: int = Field(
        default=256, ge=1, description="Give the largest upload in whole megabytes, such as 256."
    )
    max_request_mb: int = Field(
        default=4, ge=1, description="Give the largest JSON or form body in megabytes, such as 4."
    )
    sign_in_days: int = Field(
        default=14, ge=1, le=365, description="Give the days that a sign-in lasts, such as 14."
    )

    @field_validator("home")
    @classmethod
    def _is_a_folder(cls, home: Path) -> Path:
        home = home.expanduser().absolute()
        if any(path.is_file() for path in (home, *home.parents)):
            raise ValueError(f"{home} is a file, or lies under one")
        return home

    @field_validator("database_url")
    @classmethod
    def _names_a_known_database(cls, text: str | None) -> str | None:
        if text is not None:
            _database(text)
        return text

    @field_validator("broker_url")
    @classmethod
    def _names_a_known_broker(cls, text: str | None) -> str | None:
        known = ("redis", "rediss", "redis+socket", "sqla+sqlite")
        if text is not None and text.partition("://")[0] not in known:
            raise ValueError("This is not the URL of a Redis server")
        return text

    @field_validator("public_url")
    @classmethod
    def _is_an_origin(cls, text: str | None) -> str | None:
        if text is None:
            return None
        parts = urlsplit(text)
        if parts.scheme not in ("http", "https") or not parts.hostname:
            raise ValueError("This is not an http or https address")
        if parts.path.strip("/") or parts.query:
            raise ValueError("Keelplan needs a host name of its own, with no path after it")
        return f"{parts.scheme}://{parts.netloc.lower()}"

    @field_validator("trusted_proxies")
    @classmethod
    def _are_networks(cls, text: str) -> str:
        if text != "*":
            for part in text.split(","):
                ip_network(part.strip())
        return text

    @property
    def database(self) -> URL:
        if self.database_url:
            return _database(self.database_url)
        return URL.create("sqlite", database=str(self.home / "keelplan.db"))


def _database(text: str) -> URL:
    try:
        url = make_url(text)
    except (ArgumentError, ValueError):
        raise ValueError("This is not a database URL") from None
    if "@" in (url.host or ""):
        raise ValueError("An @ in the password must be written %40")
    backend = url.get_backend_name()
    if backend in ("postgres", "postgresql"):
        return url.set(drivername="postgresql+psycopg")
    if backend != "sqlite":
        raise ValueError(f"Keelplan stores its records in PostgreSQL or SQLite, not {backend}")
    if url.database in (None, "", ":memory:"):
        raise ValueError("A SQLite database must be a file, which the worker can open too")
    return url.set(drivername="sqlite")
