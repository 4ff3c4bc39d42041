"""What a method's results hold, and how pages and summaries speak of it."""

from dataclasses import dataclass

from limnopulse.science.methods import LABELS, TIDAL_METHODS, MethodSettings
from limnopulse.science.results import RATES

NO_RESPIRATION = (
    "It gives no ER or NEP: in tidal water, steady use of oxygen cannot be told from what the "
    "currents carry."
)

_HOW = {
    "layers": "fits each layer's oxygen through each day",
    "bookkeeping": "adds up one sensor's changes of oxygen by night and by day",
    "ols": "fits one sensor's changes of oxygen to light and temperature",
    "mle": "finds the likeliest rates for one sensor's oxygen through each day",
    "kalman": "follows one sensor's oxygen through each day, with noise in both water and sensor",
    "bayesian": "weighs all the rates that could explain one sensor's oxygen through each day",
    "fourier": "finds production from the size of the 24-hour cycle of oxygen",
    "light-response": "fits one sensor's hourly changes of oxygen to the light",
}


@dataclass(frozen=True)
class MethodTraits:
    """`window_days` is how many days a day's rate rests on; None for a day-by-day method."""

    name: str
    window_days: int | None = None

    @property
    def label(self) -> str:
        return LABELS[self.name]

    @property
    def by_depth(self) -> bool:
        return self.name == "layers"

    @property
    def tidal(self) -> bool:
        return self.name in TIDAL_METHODS

    @property
    def light_response(self) -> bool:
        return self.name == "light-response"

    @property
    def uses_every_sensor(self) -> bool:
        return self.name in ("layers", "fourier")

    @property
    def follows_the_days_light(self) -> bool:
        """A day's GPP by the Fourier method is the mean of its window."""
        return self.name != "fourier"

    @property
    def rates(self) -> tuple[str, ...]:
        return ("gpp",) if self.tidal else RATES

    @property
    def weather(self) -> tuple[str, ...]:
        """The fields of `Profiles` that its rates rest on."""
        if self.light_response:
            return ("par",)
        return ("wind_10m",) if self.name in ("bookkeeping", "fourier") else ("par", "wind_10m")

    @property
    def explanation(self) -> str:
        how = f"The method, {self.label}, {_HOW[self.name]}."
        if not self.tidal:
            return how
        window = f"the {self.window_days} days around it"
        if self.light_response:
            basis = f"A day's GPP comes from its own light and the mean response of {window}."
        else:
            basis = f"A day's GPP is the mean of {window}."
        return f"{how} {basis} {NO_RESPIRATION}"


LAYERS = MethodTraits("layers")


def method_traits(model: MethodSettings, method: str | None = None) -> MethodTraits:
    """Of the model's own method, unless another is named."""
    name = method or model.method
    return MethodTraits(name, model.window_days if name in TIDAL_METHODS else None)
