"""Invented waters of several kinds."""

from datetime import date, timedelta

from limnopulse.science.synthetic.scenario import Scenario

DEMO_DAYS = 1096

MESOTROPHIC = Scenario(name="Simulated mesotrophic lake")

CLEAR_DEEP = Scenario(
    name="Simulated clear deep lake",
    seed=1,
    latitude=47.0,
    elevation_m=600.0,
    max_depth_m=36.0,
    area_m2=5e6,
    basin_shape=0.9,
    secchi_m=8.0,
    kd_times_secchi=1.6,
    gas_exchange_scale=1.15,
    max_production=0.45,
    deep_maximum_m=12.0,
    blooms_per_year=0.5,
    basal_respiration=0.06,
    sediment_demand=0.35,
    oxygen_depths_m=(1, 3, 5, 7, 9, 11, 13, 16, 20, 25, 32),
    wave_amplitude_m=0.25,
    patchiness=0.015,
)

SHALLOW_EUTROPHIC = Scenario(
    name="Simulated shallow eutrophic lake",
    seed=2,
    max_depth_m=3.5,
    area_m2=3e6,
    mean_wind=4.0,
    basin_shape=0.6,
    secchi_m=0.8,
    kd_times_secchi=1.5,
    gas_exchange_scale=0.85,
    max_production=11.0,
    light_saturation=220.0,
    production_variation=0.2,
    blooms_per_year=4.0,
    basal_respiration=0.7,
    sediment_demand=1.3,
    oxygen_depths_m=(0.5, 1.25, 2, 3),
    light_sensor="shortwave",
    wave_amplitude_m=0.06,
    patchiness=0.15,
)

FJORD = Scenario(
    name="Simulated fjord",
    seed=3,
    latitude=57.0,
    elevation_m=0.0,
    warming_c=2.5,
    continentality=0.6,
    mean_wind=4.5,
    max_depth_m=22.0,
    area_m2=1.2e7,
    salinity=(16.0, 26.0),
    halocline_m=7.0,
    mixing_scale=12.0,
    secchi_m=4.0,
    max_production=2.0,
    oxygen_depths_m=(1, 3, 5, 7, 9, 12, 15, 19),
    light_sensor="shortwave",
    wave_amplitude_m=0.3,
    wave_periods_h=(0.7, 4.0, 12.42, 19.0),
    patchiness=0.06,
)


def demo_lake(last_day: date) -> Scenario:
    """Three years of a temperate lake, ending with the whole of `last_day`."""
    return Scenario(
        name="Demo Lake (simulated)",
        seed=4,
        first_day=last_day - timedelta(days=DEMO_DAYS - 1),
        days=DEMO_DAYS,
        latitude=55.0,
        longitude=14.0,
        warming_c=3.4,
        continentality=0.64,
        max_depth_m=14.0,
        area_m2=1.1e6,
        secchi_m=2.6,
        max_production=3.0,
        oxygen_depths_m=(0.5, 1.5, 2.5, 3.5, 5, 6.5, 8, 9.5, 11, 13),
        interval_minutes=30,
        secchi_every_days=14,
        wave_amplitude_m=0.12,
        patchiness=0.02,
        faults_per_year=3.0,
    )
