"""How far an oxygen sensor that nobody has checked may be off."""

USUAL_GAIN_ERROR = 0.025  # relative standard deviation
