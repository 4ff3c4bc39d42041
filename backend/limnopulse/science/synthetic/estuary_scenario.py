"""Everything that defines a simulated estuary and its buoy."""

from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import NamedTuple

from limnopulse.errors import InputError
from limnopulse.science.synthetic.scenario import Scenario

DEMO_DAYS = 366


class Tides(NamedTuple):
    """Amplitudes [m]. The defaults are a mainly semidiurnal tide with a range of about 1 m."""

    m2: float = 0.5
    s2: float = 0.1
    n2: float = 0.1
    k1: float = 0.07
    o1: float = 0.05


@dataclass(frozen=True)
class EstuaryScenario:
    """The defaults are a year in a temperate, partly mixed estuary, watched from 1 m down."""

    name: str = "Simulated estuary"
    seed: int = 0
    first_day: date = date(2023, 1, 1)
    days: int = 365

    # Place and climate
    latitude: float = 38.5
    longitude: float = -76.0
    mean_wind: float = 5.0  # m/s at 10 m

    # Channel and physics
    depth_m: float = 8.0  # at mean sea level
    area_m2: float = 4e7
    tides: Tides = field(default_factory=Tides)
    excursion_km_per_m: float = 7.0  # how far the water moves inland as the level rises by 1 m
    surge_m: float = 0.12  # standard deviation of the level that weather drives
    salinity: float = 14.0  # PSU at the surface
    salinity_per_km: float = 0.25  # this and the other gradients point seaward
    stratification: float = 3.0  # typical PSU between surface and bed; 0 is well mixed
    pycnocline_share: float = 0.5  # of the depth
    flushing_days: float = 6.0
    inflow_saturation: float = 0.85  # share of saturation in the water that flushes the reach
    inflow_saturation_per_km: float = 0.015
    gas_exchange_scale: float = 1.0
    kd: float = 1.05  # 1/m, typical

    # Biology; rates hold at 20 °C and typical biomass
    max_production: float = 9.0  # g O₂/m³/d in saturating light
    light_saturation: float = 500.0  # µmol/m²/s
    biomass_per_km: float = -0.02  # change of its logarithm
    biomass_variation: float = 0.25  # standard deviation of the logarithm
    respiration: float = 0.45  # g O₂/m³/d
    sediment_demand: float = 0.9  # g O₂/m²/d

    # Buoy
    oxygen_depths_m: tuple[float, ...] = (1.0,)
    interval_minutes: int = 30
    wind_height_m: float = 3.0
    oxygen_noise: float = 0.03  # mg/L; this and the next are standard deviations
    patchiness: float = 0.1
    faults_per_year: float = 0.0  # of each kind: outage, sensor gap, spike, run of error codes

    def __post_init__(self) -> None:
        if not 1 <= self.depth_m <= 50:
            raise InputError(f"depth_m is {self.depth_m:g}; choose 1 to 50 m")
        if not self.oxygen_depths_m:
            raise InputError("oxygen_depths_m is empty; give the depth of at least one sensor")
        if self.flushing_days < 0.1:
            raise InputError(f"flushing_days is {self.flushing_days:g}; choose 0.1 or more")
        self.setting()

    def setting(self) -> Scenario:
        """The place, period and buoy, as the simulated clock, weather and faults take them."""
        return Scenario(
            seed=self.seed,
            first_day=self.first_day,
            days=self.days,
            latitude=self.latitude,
            longitude=self.longitude,
            elevation_m=0.0,
            warming_c=1.0,
            continentality=1.3,
            mean_wind=self.mean_wind,
            max_depth_m=self.depth_m,
            oxygen_depths_m=self.oxygen_depths_m,
            interval_minutes=self.interval_minutes,
            faults_per_year=self.faults_per_year,
        )


def demo_estuary(last_day: date) -> EstuaryScenario:
    """A year of an estuary with a chain of sensors, ending with the whole of `last_day`."""
    return EstuaryScenario(
        name="Demo Estuary (simulated)",
        seed=5,
        first_day=last_day - timedelta(days=DEMO_DAYS - 1),
        days=DEMO_DAYS,
        depth_m=6.0,
        tides=Tides(m2=0.8, s2=0.17, n2=0.16, k1=0.08, o1=0.06),
        stratification=0.3,
        inflow_saturation=0.75,
        inflow_saturation_per_km=0.025,
        flushing_days=3.0,
        oxygen_depths_m=(1.0, 3.0, 5.0),
        faults_per_year=2.0,
    )
