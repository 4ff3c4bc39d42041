"""A day's NEP interval, lasting errors, clock fault, and what was learnt around it."""

from alembic import op

revision = "0010"
down_revision = "0009"

_LEARNT = (
    "light_saturation",
    "afternoon_ratio",
    "gpp_drift",
    "er_drift",
    "gas_scale",
    "diffusion_scale",
    "oxygen_gain",
)
_NUMBERS = (
    "nep_low",
    "nep_high",
    "gpp_lasting_error",
    "er_lasting_error",
    "nep_lasting_error",
    "deepest_sensor_m",
    "clock_shift_h",
    *(name + end for name in _LEARNT for end in ("", "_low", "_high")),
    "learnt_days",
    "gain_allowed",
)


def upgrade() -> None:
    numbers = ", ".join(f"ADD {name} double precision" for name in _NUMBERS)
    op.execute(f"ALTER TABLE daily_rates ADD clock_sensor text, {numbers}")
