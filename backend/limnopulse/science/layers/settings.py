"""Settings of the depth-layer model, and its two presets."""

from typing import Literal

from pydantic import BaseModel, ConfigDict

Preset = Literal["recommended", "published"]


class ModelSettings(BaseModel):
    """The `[model]` table. A key left out takes its value from the preset."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    preset: Preset = "recommended"
