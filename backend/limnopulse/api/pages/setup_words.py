"""What the forms call each setting, and how they explain it."""

from typing import NamedTuple


class Words(NamedTuple):
    label: str
    explanation: str
    without: str = ""  # what stands in, where the models hold no default to show


SITE_GROUPS = {
    "Name and place": {
        "name": Words("Name", "Heads the site's pages and reports."),
        "slug": Words(
            "Short name in addresses",
            "Lower-case letters, digits, - and _. Loggers rely on it, so it cannot be changed.",
        ),
        "latitude": Words(
            "Latitude (°)", "Sets the sun's height. Decimal degrees; south is negative."
        ),
        "longitude": Words(
            "Longitude (°)", "Sets where a day begins. Decimal degrees; west is negative."
        ),
        "elevation_m": Words(
            "Elevation (m)",
            "Water holds 1.2 % less oxygen for every 100 m above the sea.",
            "a barometer's readings, else the weather source's terrain or sea level",
        ),
    },
    "The water": {
        "kind": Words("Kind of water", "Decides which salinity is assumed where none is known."),
        "max_depth_m": Words("Greatest depth (m)", "The water is cut into layers down to here."),
        "area_m2": Words(
            "Surface area (m²)",
            "Larger waters mix and trade gas faster. A hectare is 10,000 m²; a km² is 1,000,000.",
            "the hypsograph's surface, else 1 km²",
        ),
        "secchi_m": Words(
            "Usual Secchi depth (m)",
            "How far down a white disc is seen. It sets how deep light reaches, unless you upload"
            " visits.",
            "3 m",
        ),
        "salinity": Words(
            "Usual salinity (PSU)",
            "Salt water holds less oxygen and is heavier. Salinity readings outrank this.",
            "0 in a lake, 15 in an estuary, 25 in a fjord",
        ),
        "wind_height_m": Words(
            "Height of the wind sensor (m)",
            "Wind drives the exchange of oxygen with the air, and is weaker near the water.",
            "10 m",
        ),
    },
    "The logger's clock": {
        "timezone": Words(
            "Time zone of the logger",
            "An offset such as +01:00 if its clock keeps no summer time, else a name such as "
            "Europe/Berlin. "
            "A wrong clock moves production into the night.",
            "UTC, unless the file states its zone",
        ),
        "date_order": Words(
            "Order of dates", "How a date such as 01/02/03 is read.", "worked out from each file"
        ),
    },
    "The shape of the basin": {
        "hypsograph": Words(
            "Hypsograph file",
            "A table with the columns depth (m) and area (m²). It says how much water each layer "
            "holds, "
            "and so its weight in the whole lake's rates.",
            "area falls evenly to zero at the greatest depth",
        ),
    },
    "Files and display": {
        "sensor_depth_m": Words(
            "Depth of unlabelled sensors (m)",
            "For files that do not say how deep their sensors hang.",
            "you are asked at the upload",
        ),
        "display_timezone": Words(
            "Time zone to show",
            "For times of day on the pages. It changes no reading.",
            "each page names the zone that it uses",
        ),
    },
    "Who sees it": {
        "public": Words(
            "Public",
            "Anyone may read the readings and rates. A private site is for its people alone.",
        ),
        "simulated": Words(
            "Simulated",
            "Labels the readings as made up. No weather is fetched, and silence is no alert.",
        ),
    },
}

REMEMBERED = {
    "columns": Words("Columns", "What each header was said to hold."),
    "logger_depths_m": Words("Logger depths", "By serial number or file name."),
    "only_rows": Words(
        "Rows of this site", "In tables of several places, the cells that mean this one."
    ),
}

MODEL_GROUPS = {
    "Method": {
        "preset": Words(
            "Preset",
            "Recommended is what measures best. Published follows the method's paper, with its "
            "misprints mended.",
        ),
    },
    "Layers and preparation": {
        "layer_thickness_m": Words(
            "Layer thickness (m)",
            "One thickness for all layers. Layers thinner than the sensors' spacing add no "
            "knowledge.",
            "1 m down to 30 m and thicker below; 0.5 m in water up to 4 m deep",
        ),
        "layer_edges_m": Words(
            "Layer edges (m)",
            "In place of one thickness: depths from 0 downward, with spaces between, such as 0 1 "
            "2 4 8.",
            "they follow the thickness",
        ),
        "longest_gap_h": Words(
            "Longest gap to bridge (h)", "A sensor with a longer gap is left out of that day."
        ),
        "smoothing_h": Words(
            "Smoothing (h)",
            "A running mean of the readings. It calms noise, but flattens the daily swing.",
        ),
        "remove_waves": Words(
            "Remove internal waves",
            "Waves lift other water past a sensor, which looks like metabolism. Temperature shows"
            " how much.",
        ),
    },
    "Light and ice": {
        "secchi_cosine": Words(
            "Seasonal Secchi depth",
            "Clarity that swings smoothly through the year, used where no visit lies within 45 "
            "days.",
            "the usual Secchi depth",
        ),
        "ice_periods": Words(
            "Ice cover",
            "Ice stops the exchange with the air and passes a fifth of the light. "
            "Dates replace detection in all years, so give every winter.",
        ),
    },
    "Mixing": {
        "mixed_depth_m": Words(
            "Fixed mixed depth (m)",
            "How deep the wind stirs the water. It outranks the temperature profile.",
            "found from the profile",
        ),
        "mixed_density_step": Words(
            "Density step (kg/m³)",
            "With no clear thermocline, the mixed layer ends where water is this much denser than"
            " at the top.",
        ),
        "mixed_density_gradient": Words(
            "Density gradient (kg/m³/m)",
            "With no clear thermocline, the mixed layer also ends where density rises this fast.",
        ),
        "least_buoyancy_squared": Words(
            "Least stability, N² (s⁻²)",
            "Caps diffusion between layers where the water is barely layered. Lower allows faster"
            " diffusion.",
        ),
        "deepening": Words(
            "When the mixed layer deepens",
            "Pooled fits the stirred layers as one. Gradient moves oxygen as the paper does. None"
            " ignores it.",
        ),
        "deepening_threshold_m_h": Words(
            "Slowest deepening that counts (m/h)",
            "For Gradient only: slower changes of the mixed depth are taken as jitter.",
        ),
    },
    "Production and respiration": {
        "theta_production": Words(
            "Temperature coefficient of production",
            "The factor by which production grows with each °C.",
        ),
        "theta_respiration": Words(
            "Temperature coefficient of respiration",
            "The factor by which respiration grows with each °C.",
        ),
        "pmax_bounds": Words(
            "Bounds of Pmax (mg/L/h)", "Pmax is production in full light at 20 °C."
        ),
        "alpha_bounds": Words(
            "Bounds of α (mg/L/h per µmol/m²/s)", "α is how steeply production rises in dim light."
        ),
        "r20_bounds": Words("Bounds of R20 (mg/L/h)", "R20 is respiration at 20 °C."),
        "light_saturation_bounds": Words(
            "Bounds of light saturation (µmol/m²/s)",
            "Pmax/α, the light at which production levels off.",
        ),
    },
    "Fitting": {
        "fit_start": Words(
            "Fit the starting oxygen",
            "Otherwise each day starts at its first reading, noise and all.",
        ),
        "share_days": Words(
            "Share between days",
            "Three days on each side steady a noisy day. Clean data overrule them.",
        ),
        "integrator": Words(
            "Integrator",
            "How the oxygen balance is stepped through the day. It seldom changes the rates.",
        ),
        "step_h": Words("Time step (h)", "The integrator's step. It must divide half an hour."),
        "objective": Words(
            "Misfit to minimise",
            "RMSE weighs large misses most. MAE is less swayed by a few odd readings.",
        ),
        "seeds": Words(
            "Seeds",
            "Fits each day from so many random starts and gives their mean. More take longer.",
        ),
    },
}

QUALITY = {
    "minimum": Words("Minimum", "Lower readings fail."),
    "maximum": Words("Maximum", "Higher readings fail."),
    "spike_size": Words("Spike size", "The least jump that can be a fault."),
    "flat_line_h": Words("Flat line (h)", "The shortest standstill that can mean a stuck sensor."),
    "error_codes": Words(
        "Error codes",
        "What your logger writes for no reading, with spaces between.",
        "only the usual ones, such as −9999",
    ),
    "skip": Words("Checks to leave out", "For a check that flags real water here."),
}

# Of choices, parts and variables whose key, with a capital, would not do.
NAMES = {
    "dmy": "Day, month, year",
    "mdy": "Month, day, year",
    "ymd": "Year, month, day",
    "rk4": "Runge–Kutta 4",
    "rmse": "RMSE",
    "mae": "MAE",
    "least_m": "Least (m)",
    "most_m": "Most (m)",
    "clearest_day": "Clearest day of year",
    "par": "Light, PAR",
    "secchi": "Secchi depth",
    "temperature": "Water temperature",
    "pressure": "Air pressure",
}
