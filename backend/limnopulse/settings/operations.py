"""Settings for logs and health checks."""

from pathlib import Path
from typing import Literal

from pydantic import BaseModel


class OperationsSettings(BaseModel):
    log_format: Literal["text", "json"] = "text"
    log_level: Literal["warning", "info"] = "warning"
    pulse_file: Path | None = None
