"""Gross primary production in tidal water, from arrays. See docs/programmers/python.md."""

from limnopulse.science.tidal.fourier_functions import (
    FourierGpp,
    depth_average,
    fourier_gpp,
    moving_fourier_gpp,
)
from limnopulse.science.tidal.light_functions import (
    LightResponse,
    best_sensor_depth,
    light_response_gpp,
)
from limnopulse.science.tidal.spectrum import Spectrum, spectrum

__all__ = [
    "FourierGpp",
    "LightResponse",
    "Spectrum",
    "best_sensor_depth",
    "depth_average",
    "fourier_gpp",
    "light_response_gpp",
    "moving_fourier_gpp",
    "spectrum",
]
