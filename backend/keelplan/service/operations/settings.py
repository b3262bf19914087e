"""Settings of the web processes, logs and health checks."""

import sys
from pathlib import Path
from typing import Literal

from pydantic import Field, field_validator

from keelplan.service.settings import EnvironmentSettings

METRICS_FOLDER = "PROMETHEUS_MULTIPROC_DIR"
"""The variable by which Prometheus's client knows that processes share their counts."""


class OperationsSettings(EnvironmentSettings):
    web_processes: int = Field(
        default=1, ge=1, le=16, description="Give the processes that answer requests, such as 2."
    )
    log_format: Literal["text", "json"] = "text"
    log_level: Literal["debug", "info", "warning", "error"] = "info"
    pulse_file: Path | None = Field(default=None, description="Name a file that may be written.")

    @field_validator("web_processes")
    @classmethod
    def _can_share_a_port(cls, count: int) -> int:
        if count > 1 and sys.platform != "linux":
            raise ValueError("Only on Linux can there be more than one")
        return count
