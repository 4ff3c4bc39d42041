"""What makes a day doubtful, the same for the layer method and for those of one sensor."""

ANOXIC = 0.3  # mg/L
# Sizes are shares of the larger of GPP and ER, so the same limits serve poor and rich waters.
POOR_RMSE, POOR_R2 = 0.15, 0.5
JUMP = 0.4  # unexplained change within an hour and a half
STANDS_OUT = 5.0  # times the median such change; noise alone rarely gets there
COLD = 5.0  # °C; water under spring ice warms to about this
COLD_UPTAKE, COLD_UPTAKE_SHARE = 0.5, 0.7  # g/m²/d, and of ER


def may_be_ice(temperature: float, uptake: float, er: float, area_m2: float) -> bool:
    """Whether cold water would have to take in much oxygen [g/d] through this area of surface."""
    return temperature < COLD and uptake > max(COLD_UPTAKE * area_m2, COLD_UPTAKE_SHARE * er)
