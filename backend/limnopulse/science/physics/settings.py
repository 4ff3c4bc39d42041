"""Settings of the exchange with the air."""

from typing import Literal

from pydantic import (
    BaseModel,
    Field,
    ValidationError,
    ValidatorFunctionWrapHandler,
    field_validator,
)

GasModel = Literal[
    "ensemble",
    "cole",
    "crusius-power",
    "crusius-bilinear",
    "crusius-constant",
    "schilder",
    "vachon",
    "heiskanen",
    "macintyre",
    "read",
    "read-soloviev",
]
SaturationModel = Literal["benson-krause", "garcia-benson", "garcia", "weiss"]

GAS_MODELS: dict[str, str] = {
    "ensemble": "Mean of four wind models",
    "cole": "Cole and Caraco",
    "crusius-power": "Crusius, power",
    "crusius-bilinear": "Crusius, bilinear",
    "crusius-constant": "Crusius, constant",
    "schilder": "Schilder",
    "vachon": "Vachon and Prairie",
    "heiskanen": "Heiskanen",
    "macintyre": "MacIntyre",
    "read": "Read",
    "read-soloviev": "Read and Soloviev",
}
# These need the surface's heat budget; the others need only the wind.
RENEWAL_MODELS = frozenset({"heiskanen", "macintyre", "read", "read-soloviev"})


class GasSettings(BaseModel):
    """Keys of the `[model]` table."""

    gas_model: GasModel | tuple[GasModel, ...] = Field(
        "ensemble",
        description="How fast gas crosses the surface: one model, or several for their mean.",
    )
    saturation_model: SaturationModel = Field(
        "benson-krause", description="The formula for oxygen in balance with the air."
    )
    wind_exponent: float | None = Field(
        None,
        ge=0,
        le=0.5,
        description="The power of height by which wind is brought to 10 m. Default: 1/7.",
    )

    @field_validator("gas_model", mode="wrap")
    @classmethod
    def _check_gas_model(cls, given: object, parse: ValidatorFunctionWrapHandler) -> object:
        """One message, where a union would give one for each of its forms."""
        try:
            chosen = parse(given)
        except ValidationError:
            chosen = ()
        if not chosen:
            raise ValueError(f"give one of {', '.join(GAS_MODELS)}, or a list of them")
        if isinstance(chosen, tuple) and len(set(chosen)) < len(chosen):
            raise ValueError("name each model once")
        return chosen

    @property
    def gas_models(self) -> tuple[str, ...]:
        return (self.gas_model,) if isinstance(self.gas_model, str) else self.gas_model
