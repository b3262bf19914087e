"""Timings and limits of jobs."""

import os
from typing import Self

from pydantic import Field, model_validator

from keelplan.service.settings import EnvironmentSettings

_SECONDS = "Give a number of seconds."
_A_DAY = 86_400


class JobSettings(EnvironmentSettings):
    worker_slots: int = Field(
        default=min(os.cpu_count() or 1, 4),
        ge=1,
        le=16,
        description="Give the steps that one worker runs at once: one for each core.",
    )
    worker_niceness: int = Field(
        default=10, ge=0, le=19, description="Give how far solvers yield to the site: 0 to 19."
    )
    heartbeat_seconds: float = Field(default=1, gt=0, le=_A_DAY, description=_SECONDS)
    lost_after_seconds: float = Field(default=15, gt=0, le=_A_DAY, description=_SECONDS)
    sweep_seconds: float = Field(default=2, gt=0, le=_A_DAY, description=_SECONDS)
    step_time_limit_seconds: float = Field(default=3600, gt=0, description=_SECONDS)
    visibility_timeout_seconds: float = Field(default=3600, gt=0, le=_A_DAY, description=_SECONDS)
    max_attempts: int = Field(
        default=4, ge=1, description="Give the times that a step may lose its process, such as 4."
    )
    max_queued_jobs: int = Field(
        default=50, ge=1, description="Give the unfinished jobs that an airport may have."
    )

    @model_validator(mode="after")
    def _outlast_heartbeats(self) -> Self:
        if self.lost_after_seconds < 3 * self.heartbeat_seconds:
            raise ValueError(
                "KEELPLAN_LOST_AFTER_SECONDS must be at least three times "
                "KEELPLAN_HEARTBEAT_SECONDS, or healthy jobs would be taken for lost"
            )
        return self
