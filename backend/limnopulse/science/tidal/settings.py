"""Settings of the tidal methods."""

from pydantic import BaseModel


class TidalSettings(BaseModel):
    """Keys of the `[model]` table."""
