"""The scheduler's timings, what it keeps, and the mail server."""

from typing import Literal, Self

from pydantic import Field, model_validator

from keelplan.service.settings import EnvironmentSettings

ADDRESS_PATTERN = r"^[A-Za-z0-9_%+'.-]+@[A-Za-z0-9]([A-Za-z0-9.-]*[A-Za-z0-9])?$"


class ScheduleSettings(EnvironmentSettings):
    scheduler_tick_seconds: float = Field(
        default=5, gt=0, le=60, description="Give the seconds between looks at the schedules."
    )
    records_quiet_seconds: float = Field(
        default=60,
        ge=0,
        le=86_400,
        description="Give the seconds without an edit after which new records count as arrived.",
    )
    keep_days: int = Field(
        default=90,
        ge=0,
        le=36_500,
        description="Give the days for which old jobs and scheduled plans stay, or 0 for ever.",
    )
    smtp_host: str | None = None
    smtp_port: int = Field(default=587, ge=1, le=65_535, description="Usually 587, 465 or 25.")
    smtp_security: Literal["starttls", "tls", "none"] = "starttls"
    smtp_user: str | None = None
    smtp_password: str | None = Field(default=None, repr=False)
    smtp_from: str | None = Field(
        default=None,
        pattern=ADDRESS_PATTERN,
        description="Give a bare address, such as keelplan@example.org.",
    )

    @model_validator(mode="after")
    def _has_a_sender(self) -> Self:
        if self.smtp_host and not self.smtp_from:
            raise ValueError("Set KEELPLAN_SMTP_FROM, the sender's address, with the SMTP host")
        return self
