"""Why a burst or a day is not good, in fixed sentences that can be counted."""

from enum import StrEnum


class BurstReason(StrEnum):
    # These leave no flux.
    TOO_SHORT = "The burst is too short to hold a flux."
    OUT_OF_WATER = "The instrument seems to be out of the water: no pressure, and few velocities."
    NO_VELOCITY = "Most velocities are missing or of low beam correlation."
    STUCK_VELOCITY = "A velocity does not vary."
    NO_OXYGEN = "Most oxygen samples are missing."
    STUCK_OXYGEN = "The oxygen signal does not vary."
    # These make it doubtful.
    SHORT = "The burst is under five minutes long, and misses the large eddies."
    SLOW = "Sampling under 2 Hz misses the small eddies."
    GAPS = "Over a tenth of the samples are missing or of low beam correlation."
    SPIKES = "Over 3 % of the samples are spikes."
    WEAK_CURRENT = "The current is too weak to keep the water turbulent."
    WAVES = "Waves move the water to and fro."
    UNSTEADY_CURRENT = "The current changed during the burst."
    TILT = "The current is tilted by over 20° to the instrument."
    UNSTEADY_FLUX = "The flux was not steady during the burst."
    LONG_LAG = "The oxygen sensor's lag is beyond the range that was searched."
    ODD_OXYGEN = "Oxygen is outside 0–30 mg/L: check its calibration and unit."


class DayReason(StrEnum):
    NO_FLUX = "No burst of the day has a flux."
    NO_DARK = "Too little of the night was measured."
    NO_LIGHT = "Too little of the daylight was measured."
    POLAR_DAY = "Without a night, NEP cannot be split into GPP and ER."
    DOUBTFUL_BURSTS = "Doubtful bursts were used, for lack of good ones."
    PART_DARK = "Much of the night was not measured."
    PART_LIGHT = "Much of the daylight was not measured."
    NEGATIVE_ER = "The bed gave off oxygen in the dark."
    NEGATIVE_GPP = "The bed took up more oxygen in the light than in the dark."
    SCATTER = "The fluxes scatter too widely to fix the rates."
    CLOCK = "PAR is high while the sun is down: check the clock and the time zone."
