"""Tasks for alerts."""

SCHEDULE: dict[str, float] = {}
