"""What a user says about a deployment, and how it is to be processed."""

from datetime import datetime
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field


class DeploymentSettings(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    height_m: float = Field(ge=0.01, le=5, description="The measuring volume above the bed.")
    water_depth_m: float | None = Field(
        None, ge=0.1, le=11_000, description="At the lander. Default: the site's greatest depth."
    )

    # Reading the file.
    timezone: str | None = Field(
        None, max_length=64, description="The instrument's clock. Default: the site's."
    )
    burst_minutes: float = Field(
        15, ge=1, le=60, description="The pieces into which a continuous record is cut."
    )
    oxygen_input: Literal[1, 2] | None = Field(
        None, description="A Vector's analog input with oxygen, or which of two oxygen columns."
    )
    oxygen_slope: float | None = Field(
        None, ge=-1e6, le=1e6, description="mg/L for each count of that input."
    )
    oxygen_offset: float = Field(0, ge=-1e6, le=1e6, description="mg/L at zero counts.")
    vertical_axis: Literal["up", "down"] | None = Field(
        None, description="Where the file's third axis points. Default: as a Vector reports, or up."
    )
    start_time: datetime | None = Field(
        None, description="The time at zero seconds, for a table of elapsed seconds."
    )
    velocity_unit: Literal["m/s", "cm/s", "mm/s"] | None = Field(
        None, description="For a table whose header does not give it."
    )
    oxygen_unit: Literal["mg/L", "µmol/L", "umol/L"] | None = Field(
        None, description="For a table whose header does not give it."
    )

    # Processing a burst.
    min_correlation: float = Field(
        50, ge=0, le=100, description="Samples with a lower beam correlation [%] are left out."
    )
    spike_threshold: float = Field(
        6, ge=3, le=1000, description="A spike's least size, in standard deviations of the noise."
    )
    rotation: Literal["double", "level"] = Field(
        "double", description="double: remove each burst's tilt. level: the instrument is upright."
    )
    detrending: Literal["mean", "linear", "running"] = Field(
        "linear", description="What is taken away: the mean, a straight line or a running mean."
    )
    running_mean_s: float = Field(
        300, ge=5, le=3600, description="The width of the running mean, in seconds."
    )
    lag_s: float | None = Field(
        None, ge=-10, le=10, description="Seconds by which oxygen trails. Default: searched for."
    )
    max_lag_s: float = Field(2, ge=0, le=10, description="The longest lag to search, in seconds.")
    min_current_m_s: float = Field(
        0.02, ge=0, le=1, description="Under this current a burst is doubtful."
    )
