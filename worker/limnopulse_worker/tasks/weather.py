"""Tasks for weather."""

SCHEDULE: dict[str, float] = {}
