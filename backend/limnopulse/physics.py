"""Gas exchange, heat fluxes, oxygen saturation and stratification, on arrays."""

from limnopulse.science.physics.air_functions import (
    bulk_fluxes,
    k600,
    net_longwave,
    oxygen_saturation,
    par_from_shortwave,
    schmidt_number,
    shortwave_from_par,
    sky_longwave,
    transfer_velocity,
    wind_at_10m,
)
from limnopulse.science.physics.heat import BulkFluxes
from limnopulse.science.physics.profile_functions import (
    Metalimnion,
    metalimnion,
    schmidt_stability,
    thermocline_depth,
)

__all__ = [
    "BulkFluxes",
    "Metalimnion",
    "bulk_fluxes",
    "k600",
    "metalimnion",
    "net_longwave",
    "oxygen_saturation",
    "par_from_shortwave",
    "schmidt_number",
    "schmidt_stability",
    "shortwave_from_par",
    "sky_longwave",
    "thermocline_depth",
    "transfer_velocity",
    "wind_at_10m",
]
