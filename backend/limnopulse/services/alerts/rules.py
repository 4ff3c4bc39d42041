"""What a site's admin chooses: the rules, and who is told."""

from enum import StrEnum
from typing import Annotated, Self

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, field_validator, model_validator

from limnopulse.science.site import DEEPEST_M
from limnopulse.settings.alerts import check_email_address

MOST_EMAILS, MOST_WEBHOOKS = 20, 10
LONGEST_URL = 2000


class Kind(StrEnum):
    SILENT_BUOY = "silent_buoy"
    LOW_OXYGEN = "low_oxygen"
    FAILED_RUN = "failed_run"
    UNUSUAL_RATES = "unusual_rates"


class _Strict(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, strict=True, frozen=True)


class Rule(_Strict):
    enabled: bool = True


class SilenceRule(Rule):
    after_hours: float | None = Field(
        None, ge=1, le=720, description="Left out, it follows how often the buoy reports"
    )


class OxygenRule(Rule):
    below_mg_l: float = Field(4, gt=0, le=20)
    depth_from_m: float | None = Field(None, ge=0, le=DEEPEST_M)
    depth_to_m: float | None = Field(None, ge=0, le=DEEPEST_M)

    @model_validator(mode="after")
    def _check_depths(self) -> Self:
        if not self.covers(self.depth_from_m or 0):
            raise ValueError("depth_from_m is deeper than depth_to_m; swap them")
        return self

    def covers(self, depth_m: float) -> bool:
        deepest = DEEPEST_M if self.depth_to_m is None else self.depth_to_m
        return (self.depth_from_m or 0) <= depth_m <= deepest


class SiteAlertSettings(_Strict):
    """A key that is left out takes its default."""

    silent_buoy: SilenceRule = SilenceRule()
    # Deep water runs out of oxygen every summer in many healthy lakes.
    low_oxygen: OxygenRule = OxygenRule(depth_to_m=3)
    failed_run: Rule = Rule()
    unusual_rates: Rule = Rule()
    emails: list[Annotated[str, AfterValidator(check_email_address)]] = Field(
        [], max_length=MOST_EMAILS
    )
    webhooks: list[Annotated[str, Field(max_length=LONGEST_URL)]] = Field(
        [], max_length=MOST_WEBHOOKS
    )

    @field_validator("emails", "webhooks")
    @classmethod
    def _drop_repeats(cls, recipients: list[str]) -> list[str]:
        return list(dict.fromkeys(recipients))
