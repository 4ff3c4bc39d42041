"""Settings for alerts."""

from pydantic import BaseModel


class AlertsSettings(BaseModel):
    pass
