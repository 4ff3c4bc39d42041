"""The fields of a deployment's form. Kinds, limits and explanations come from its settings."""

import re
from dataclasses import replace

from limnopulse.science.benthic.settings import DeploymentSettings
from limnopulse.views.sites.form_fields import Field, Groups, Json, schema_field
from limnopulse.views.sites.form_words import Words

# The first group is always open.
_GROUPS = {
    "The lander": {
        "height_m": Words("Height above the bed (m)"),
        "water_depth_m": Words("Water depth (m)"),
        "timezone": Words("Time zone"),
    },
    "Oxygen in a Vector file": {
        "oxygen_input": Words("Analog input"),
        "oxygen_slope": Words("Calibration slope"),
        "oxygen_offset": Words("Calibration offset"),
    },
    "Reading the file": {
        "vertical_axis": Words("Third axis"),
        "start_time": Words(
            "Start time", "For a table of elapsed seconds: the time at zero, as 2024-06-01 14:30."
        ),
        "velocity_unit": Words("Unit of velocity"),
        "oxygen_unit": Words("Unit of oxygen"),
    },
    "Processing": {
        "burst_minutes": Words("Length of a burst (min)"),
        "min_correlation": Words("Least beam correlation (%)"),
        "spike_threshold": Words("Spike threshold"),
        "rotation": Words("Rotation"),
        "detrending": Words("Detrending"),
        "running_mean_s": Words("Running mean (s)"),
        "lag_s": Words("Sensor lag (s)"),
        "max_lag_s": Words("Longest lag (s)"),
        "min_current_m_s": Words("Least current (m/s)"),
    },
}


def deployment_fields(given: Json) -> Groups:
    schema = DeploymentSettings.model_json_schema()
    return {
        title: [_as_written(schema_field(schema, key, words, given)) for key, words in keys.items()]
        for title, keys in _GROUPS.items()
    }


def with_labels(text: str) -> str:
    """A message in which the settings' keys are called what the form calls them."""
    labels = {key: words.label for keys in _GROUPS.values() for key, words in keys.items()}
    return re.sub(
        r"\b(\w+_\w+|timezone)\b(?!\.\w)",
        lambda key: f"“{labels[key[0]]}”" if key[0] in labels else key[0],
        text,
    )


def _as_written(field: Field) -> Field:
    """Units keep their case, and a list of numbers becomes a box, since a list sends text."""
    if field.kind != "choice":
        return field
    if field.schema["type"] == "integer":
        limits = {"minimum": min(field.schema["enum"]), "maximum": max(field.schema["enum"])}
        return replace(field, kind="number", schema=field.schema | limits)
    choices = tuple((option, option if "/" in option else words) for option, words in field.choices)
    return replace(field, choices=choices)
