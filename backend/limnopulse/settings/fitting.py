"""Settings for runs."""

from pydantic import BaseModel


class RunsSettings(BaseModel):
    pass
