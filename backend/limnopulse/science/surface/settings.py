"""Settings of the single-sensor methods."""

from pydantic import BaseModel


class SurfaceSettings(BaseModel):
    """Keys of the `[model]` table."""
