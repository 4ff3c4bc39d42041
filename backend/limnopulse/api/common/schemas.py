"""The shapes of requests and replies."""

from collections.abc import Iterable
from dataclasses import asdict
from datetime import date
from typing import Any, Self

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, create_model

from limnopulse.science.periods.period_means import PERIOD_COLUMNS, Period
from limnopulse.science.results import DAILY_COLUMNS, FLAG_COLUMNS, LAYER_COLUMNS, TEXT_COLUMNS
from limnopulse.services.sites.registry import NewSite, StoredSite
from limnopulse.store.fitting.stale_days import Backlog


def _one_line(text: str) -> str:
    line = " ".join(text.split())
    if not line or not line.isprintable():
        raise ValueError("give some text, with no control characters")
    return line


LINE = AfterValidator(_one_line)


class Input(BaseModel):
    """An unknown key is refused, so that a misspelt one is not taken for one left out."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)


class SiteReply(NewSite):
    """The keys that were given, and how far fitting has come."""

    first_day: date | None
    last_day: date | None
    days_waiting: int = Field(description="Days that wait to be fitted, or fitted again")
    days_failed: int = Field(description="Days whose fit failed and is no longer retried")
    fit_error: str | None

    @classmethod
    def of(cls, site: StoredSite, backlog: Backlog) -> Self:
        first_day, last_day = site.span or (None, None)
        return cls(**site.as_json(), first_day=first_day, last_day=last_day, **asdict(backlog))


def row_model(name: str, columns: Iterable[str], **kinds: Any) -> Any:
    """A column is a number or null, unless `kinds` says otherwise."""
    fields: dict[str, Any] = {column: (kinds.get(column, float | None), ...) for column in columns}
    return create_model(name, **fields)


_KINDS = (
    {"date": date} | dict.fromkeys(TEXT_COLUMNS, str | None) | dict.fromkeys(FLAG_COLUMNS, bool)
)
_COUNTS = dict.fromkeys(("days", "days_measured", "days_discounted"), int)
DailyRow = row_model("DailyRow", DAILY_COLUMNS, **_KINDS)
LayerRow = row_model("LayerRow", LAYER_COLUMNS, **_KINDS)
PeriodRow = row_model("PeriodRow", PERIOD_COLUMNS, period=Period, start=date, end=date, **_COUNTS)
