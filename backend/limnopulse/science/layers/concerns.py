"""Where version 0.1 had `science.concerns`; scripts that import from here go on working."""

from limnopulse.science.concerns import NO_CONCERN, Concern, Missing, count_reasons, judge

__all__ = ["NO_CONCERN", "Concern", "Missing", "count_reasons", "judge"]
