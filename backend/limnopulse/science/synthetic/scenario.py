"""Everything that defines a simulated lake and its buoy."""

from dataclasses import dataclass
from datetime import date
from typing import Literal

from limnopulse.errors import InputError

MINUTES_PER_DAY = 1440
MOST_DAYS = 7500
DEPTH_RANGE_M = (1.0, 300.0)


@dataclass(frozen=True)
class Scenario:
    """The defaults are a summer in a mesotrophic lake. Vary them with `dataclasses.replace`."""

    name: str = "Simulated lake"
    seed: int = 0
    first_day: date = date(2023, 6, 15)
    days: int = 60

    # Place and climate
    latitude: float = 52.0
    longitude: float = 10.0
    elevation_m: float = 50.0
    warming_c: float = 2.0  # added to the usual air temperature of that latitude and elevation
    continentality: float = 0.8  # scales the air's yearly swing: 0.5 on a coast, 1.3 far inland
    mean_wind: float = 3.5  # m/s at 10 m

    # Basin and physics
    max_depth_m: float = 16.0
    area_m2: float = 1.5e6
    basin_shape: float = 1.3  # area ∝ (1 − depth / max depth) ** shape: 0 is a box, 2 a cone
    drawdown_m: float = 0.0  # how far the level can fall below full
    salinity: tuple[float, float] | None = None  # PSU above and below the halocline
    halocline_m: float = 5.0
    mixing_scale: float = 1.0  # scales turbulent diffusion below the mixed layer
    gas_exchange_scale: float = 1.0
    secchi_m: float = 3.0  # at typical biomass
    kd_times_secchi: float = 1.85

    # Biology; rates hold at 20 °C and typical summer biomass
    max_production: float = 2.2  # g O₂/m³/d in saturating light
    light_saturation: float = 170.0  # µmol/m²/s near the surface in summer
    afternoon_depression: float = 0.1  # share of production lost after hours of full sun
    deep_maximum_m: float | None = None
    production_variation: float = 0.15  # day-to-day standard deviation of the logarithm
    blooms_per_year: float = 2.0
    basal_respiration: float = 0.14  # g O₂/m³/d
    respired_share: float = 0.52  # of production, over the next day or two
    sediment_demand: float = 0.7  # g O₂/d for each m² of bed
    respiration_variation: float = 0.1  # day-to-day standard deviation of the logarithm

    # Buoy
    oxygen_depths_m: tuple[float, ...] = (1, 3, 5, 7, 9, 11, 13, 15)
    temperature_depths_m: tuple[float, ...] | None = None  # None: at the oxygen sensors
    interval_minutes: int = 10
    light_sensor: Literal["par", "shortwave"] = "par"
    wind_height_m: float = 2.0
    secchi_every_days: int | None = None
    wave_amplitude_m: float = 0.2  # root mean square heave at mid-depth
    wave_periods_h: tuple[float, ...] = (0.7, 3.1, 7.5, 19.0)
    oxygen_noise: float = 0.02  # mg/L; this and the next four are standard deviations
    oxygen_offset: float = 0.06
    patchiness: float = 0.03
    temperature_noise: float = 0.01  # °C
    temperature_offset: float = 0.02
    faults_per_year: float = 0.0  # of each kind: outage, sensor gap, spike, run of error codes

    # What real waters and instruments add
    morning_excess: float = 0.0  # how much more is made at 06:00 than at noon, in the same light
    patch_hours: float = 3.0  # how long a patch takes to pass
    patch_thickness_m: float = 3.0
    patch_spells: float = 0.0  # standard deviation of the logarithm of patchiness, over days
    oxygen_gain: float = 1.0  # what every oxygen sensor reads on the first day, over the truth
    oxygen_drift: float = 0.0  # the change of that gain in a day
    wind_exposure: float = 1.0  # the anemometer's wind over the water's; above 1 if it is sheltered

    def __post_init__(self) -> None:
        if not 1 <= self.days <= MOST_DAYS:
            raise InputError(f"days is {self.days}; simulate 1 to {MOST_DAYS} days")
        if self.seed < 0:
            raise InputError(f"seed is {self.seed}; choose 0 or more")
        if self.interval_minutes < 1 or MINUTES_PER_DAY % self.interval_minutes:
            raise InputError(
                f"interval_minutes is {self.interval_minutes}; choose one that divides a day"
            )
        least, most = DEPTH_RANGE_M
        lowest_depth_m = self.max_depth_m - self.drawdown_m
        if not least <= lowest_depth_m <= self.max_depth_m <= most:
            raise InputError(
                f"max_depth_m and drawdown_m must keep the lake {least:g} to {most:g} m deep"
            )
        for key in ("oxygen_depths_m", "temperature_depths_m"):
            depths = getattr(self, key) or ()
            if len(set(depths)) < len(depths) or not all(0 <= z <= lowest_depth_m for z in depths):
                raise InputError(f"{key} must be distinct depths from 0 to {lowest_depth_m:g} m")
