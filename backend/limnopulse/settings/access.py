"""Settings for access."""

from pydantic import BaseModel


class AccessSettings(BaseModel):
    pass
