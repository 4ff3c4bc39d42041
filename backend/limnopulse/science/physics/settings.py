"""Settings of the exchange with the air."""

from pydantic import BaseModel


class GasSettings(BaseModel):
    """Keys of the `[model]` table."""
