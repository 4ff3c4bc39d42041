"""Settings of the tidal methods."""

from pydantic import BaseModel, Field, field_validator

WINDOW_DAYS = 15  # a spring–neap cycle, over which the lunar tide and the sun part company
SHORTEST_WINDOW_DAYS, LONGEST_WINDOW_DAYS = 5, 29


class TidalSettings(BaseModel):
    """Keys of the `[model]` table."""

    window_days: int = Field(
        WINDOW_DAYS,
        ge=SHORTEST_WINDOW_DAYS,
        le=LONGEST_WINDOW_DAYS,
        description="How many days a tidal method fits at once: odd, and best 15 or 29.",
    )
    remove_tides: bool = Field(
        True, description="Fit the tidal constituents out of the oxygen in the tidal methods."
    )

    @field_validator("window_days")
    @classmethod
    def _check_window(cls, days: int) -> int:
        if days % 2 == 0:
            raise ValueError(f"a window of {days} days has no middle day; choose {days + 1}")
        return days
