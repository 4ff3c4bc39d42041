"""Sparkling Lake's gas transfer, by LakeMetabolizer and by ourselves."""

from functools import cache

import numpy as np
import pandas as pd

from limnopulse import physics

# What the reference was computed with.
AREA_M2, PRESSURE_HPA, ATTENUATION, PAR_PER_WATT = 0.64e6, 955, 0.35, 1 / 0.473
PACKAGE_MACINTYRE = (1.4784, 1.2, 0.4872)


@cache
def k600_table(folder):
    return pd.read_csv(folder / "lakes/sparkling/reference/k600.csv")


@cache
def buoy_file(folder, ending):
    return pd.read_csv(folder / f"lakes/sparkling/sparkling.{ending}", sep="\t", index_col=0)


def profiles(folder):
    table = buoy_file(folder, "wtr")
    return {"temperature": table, "depths_m": [float(name[4:]) for name in table]}


@cache
def from_the_buoy(folder):
    wind, par, air, humidity, surface = (
        buoy_file(folder, ending).iloc[:, 0] for ending in ("wnd", "par", "airT", "rh", "wtr")
    )
    wind_10m = physics.wind_at_10m(wind, height_m=2, exponent=0.15)
    shortwave = physics.shortwave_from_par(par, par_per_watt=PAR_PER_WATT)
    sky = {"air_temperature": air, "humidity": humidity}
    incoming = physics.sky_longwave(
        wind.index + "-06:00", shortwave=shortwave, latitude=46.0082, longitude=-89.7004, **sky
    )
    return {
        "wind_10m": wind_10m,
        "fluxes": physics.bulk_fluxes(
            wind_10m, water_temperature=surface, pressure_hpa=PRESSURE_HPA, air_height_m=10, **sky
        ),
        "water_temperature": surface,
        "shortwave": shortwave,
        "longwave_net": physics.net_longwave(incoming, water_temperature=surface),
        "mixed_depth": physics.metalimnion(**profiles(folder)).top_m,
    }


def agreement(ours, theirs):
    """The ratio of the means, and the correlation."""
    return np.mean(ours) / np.mean(theirs), np.corrcoef(ours, theirs)[0, 1]


def renewal_figures(folder, model):
    table = k600_table(folder)
    theirs = {
        "wind_10m": table["u10"],
        "fluxes": physics.BulkFluxes(table["drag"], table["latent"], table["sensible"]),
        "water_temperature": table["surface_temp"],
        "shortwave": table["shortwave"],
        "longwave_net": table["longwave_net"],
        "mixed_depth": table["z_aml"],
    }
    lake = {
        "area_m2": AREA_M2,
        "attenuation": ATTENUATION,
        "macintyre_coefficients": PACKAGE_MACINTYRE,
    }
    return {
        name: agreement(physics.k600(model=model, **inputs, **lake), table[model.replace("-", "_")])
        for name, inputs in (("their fluxes", theirs), ("the buoy", from_the_buoy(folder)))
    }
