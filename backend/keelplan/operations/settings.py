"""Settings of logs and health checks."""

from pathlib import Path
from typing import Literal

from pydantic import Field

from keelplan.settings import EnvironmentSettings


class OperationsSettings(EnvironmentSettings):
    log_format: Literal["text", "json"] = "text"
    log_level: Literal["debug", "info", "warning", "error"] = "info"
    pulse_file: Path | None = Field(default=None, description="Name a file that may be written.")
