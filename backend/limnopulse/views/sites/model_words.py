"""What the settings form calls each key of `[model]`, and which methods it is shown for."""

from limnopulse.science.methods import METHODS, SURFACE_METHODS, TIDAL_METHODS
from limnopulse.views.sites.form_words import Words

MODEL_GROUPS = {
    "Method": {
        "method": Words("Method"),
        "sensor_depth_m": Words(
            "Depth of the oxygen sensor (m)",
            "Which sensor the method uses, if there are several.",
            "the shallowest; Fourier takes them all",
        ),
        "preset": Words(
            "Preset",
            "Recommended is what measures best. Published follows the method's paper, with its "
            "misprints mended.",
        ),
    },
    "One sensor": {
        "mle_error": Words("Source of the misfit"),
        "non_negative": Words("No negative rates"),
        "saturating_light": Words("Saturating light response"),
        "gas_uncertainty": Words("Uncertainty of gas exchange"),
        "gpp_prior": Words("Prior of GPP (g/m³/d)", without="no expectation"),
        "er_prior": Words("Prior of ER (g/m³/d)", without="no expectation"),
    },
    "Tides": {
        "window_days": Words("Window (days)"),
        "remove_tides": Words("Remove the tides"),
    },
    "Exchange with the air": {
        "gas_model": Words(
            "Gas model",
            "How fast oxygen crosses the surface. Tick one model, or several for their mean. "
            "The last four allow for heating and cooling as well as wind.",
        ),
        "saturation_model": Words("Saturation model"),
        "wind_exponent": Words(
            "Wind exponent", "The power of height by which wind is brought to 10 m.", "1/7"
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
            "Learn the site's ways from the weeks around each day, and let them steady a noisy "
            "day. Clean data overrule them.",
        ),
        "correct_gain": Words(
            "Allow for a gross calibration error",
            "Where the record shows that the oxygen sensors read far too high or low, the rates "
            "allow for it. The readings themselves never change.",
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

# The methods that use a key. One that is not listed is the layer model's alone.
_USED_BY = {
    METHODS: ("method",),
    (*SURFACE_METHODS, *TIDAL_METHODS): ("sensor_depth_m",),
    ("layers", *SURFACE_METHODS): ("longest_gap_h", "saturation_model"),
    ("layers", *SURFACE_METHODS, "fourier"): (
        *("gas_model", "wind_exponent", "ice_periods"),
        *("mixed_depth_m", "mixed_density_step", "mixed_density_gradient"),
    ),
    SURFACE_METHODS: ("non_negative", "gas_uncertainty"),
    ("ols", "mle", "kalman", "bayesian"): ("saturating_light",),
    ("mle",): ("mle_error",),
    ("bayesian",): ("gpp_prior", "er_prior"),
    TIDAL_METHODS: ("window_days", "remove_tides"),
    ("layers", "light-response"): ("secchi_cosine",),
}


def methods_using(key: str) -> tuple[str, ...]:
    return next((methods for methods, keys in _USED_BY.items() if key in keys), ("layers",))
