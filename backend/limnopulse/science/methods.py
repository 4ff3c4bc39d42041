"""The methods by name, and the settings that choose among them."""

from typing import Literal, get_args

from pydantic import Field

from limnopulse.science.physics.settings import GasSettings
from limnopulse.science.surface.settings import SurfaceSettings
from limnopulse.science.tidal.settings import TidalSettings

Method = Literal[
    "layers", "bookkeeping", "ols", "mle", "kalman", "bayesian", "fourier", "light-response"
]

METHODS: tuple[Method, ...] = get_args(Method)
SURFACE_METHODS: tuple[Method, ...] = ("bookkeeping", "ols", "mle", "kalman", "bayesian")
TIDAL_METHODS: tuple[Method, ...] = ("fourier", "light-response")

CHOSEN_WITHIN_M = 0.5

LABELS: dict[str, str] = {
    "layers": "Depth layers",
    "bookkeeping": "Bookkeeping",
    "ols": "Least squares",
    "mle": "Maximum likelihood",
    "kalman": "Kalman filter",
    "bayesian": "Bayesian",
    "fourier": "Fourier",
    "light-response": "Light response",
}


class MethodSettings(TidalSettings, SurfaceSettings, GasSettings):
    """The keys of the `[model]` table that are not the layer model's own."""

    method: Method = Field("layers", description="How rates are estimated each night.")
    sensor_depth_m: float | None = Field(
        None,
        ge=0,
        le=2000,
        description="Which oxygen sensor a method for one sensor uses. Default: the shallowest.",
    )

    def sensor_miss_m(self, depth_m: float) -> float:
        """How far a sensor lies from the chosen depth, or else from the surface. The least wins."""
        return abs(depth_m - (self.sensor_depth_m or 0))

    def accepts_sensor(self, depth_m: float) -> bool:
        return self.sensor_depth_m is None or self.sensor_miss_m(depth_m) <= CHOSEN_WITHIN_M
