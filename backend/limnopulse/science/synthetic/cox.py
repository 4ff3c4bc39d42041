"""The pond, open-water and estuary models of Cox et al. (2015), from their Tables 1 and 2.

Units are the paper's: oxygen and algal carbon in mmol/m³, rates in mmol/m³/d. Each model takes
surface PAR [µmol/m²/s] on an even time index; a value lights the step that ends at its stamp, and
a row gives that step's rates and the concentrations at its end.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.linalg import expm

from limnopulse.errors import InputError
from limnopulse.science.arrays import FloatArray

SECONDS_PER_DAY = 86_400
CELL_M = 0.25
SLICES_PER_CELL = 25  # for the mean of the light response, which turbid water confines to a film
CHANNEL_CELLS = 100
SPIN_UP_DAYS = 100


@dataclass(frozen=True)
class CoxModel:
    """The paper's values. It gives none for `max_growth`, `length_m` and `mooring_m`."""

    depth_m: float = 10.0
    kd: float = 4.5  # 1/m
    light_saturation: float = 250.0  # µmol/m²/s
    max_growth: float = 8.0  # 1/d; about balances respiration in a temperate summer
    respiration: float = 0.25  # 1/d
    biomass: float = 10 * 20 / 12.011  # 10 mg/m³ of chlorophyll: at the start, or upstream
    saturation: float = 250.0
    piston_velocity: float = 3.5  # m/d
    diffusivity: float = 1e-2  # m²/s, vertical

    # The estuary alone
    length_m: float = 100_000.0
    mooring_m: float = 20_000.0  # from the upstream end
    river_velocity: float = 2160.0  # m/d
    dispersion: float = 8.64e6  # m²/d
    upstream_oxygen: float = 100.0
    upstream_demand: float = 200.0  # oxygen demand units
    demand_decay: float = 0.05  # 1/d


def simulate_pond(par: pd.Series, model: CoxModel) -> pd.Series:
    """Depth-averaged GPP of a mixed pond whose biomass never changes."""
    return pd.Series(model.biomass * _growth(par, model).mean(axis=1), par.index)


def simulate_open_water(par: pd.Series, model: CoxModel) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Depth means (`oxygen`, `biomass`, `gpp`, `er`, `air_flux`), and oxygen with a column a depth.

    Nothing limits the algae, so run weeks, as the paper does, and not years.
    """
    step, growth = _step_days(par), _growth(par, model)
    cells = growth.shape[1]
    cell_m = model.depth_m / cells
    diffusivity = model.diffusivity * SECONDS_PER_DAY
    mixing = _dispersion(cells, diffusivity / cell_m**2)
    # The air meets the top cell through half a cell of water.
    velocity = model.piston_velocity / (1 + model.piston_velocity * cell_m / (2 * diffusivity))
    aired = mixing.copy()
    aired[0, 0] -= velocity / cell_m
    algae, water = _Transport(mixing, step), _Transport(aired, step)

    biomass, excess = np.full(cells, model.biomass), np.zeros(cells)
    rows, profiles = [], []
    for rate in growth:
        gpp, er = rate * biomass, model.respiration * biomass
        before = excess.mean()
        biomass, excess = algae.advance(biomass, gpp - er), water.advance(excess, gpp - er)
        air_flux = (excess.mean() - before) / step - (gpp - er).mean()
        profiles.append(model.saturation + excess)
        rows.append((profiles[-1].mean(), biomass.mean(), gpp.mean(), er.mean(), air_flux))
    means = pd.DataFrame(rows, par.index, ["oxygen", "biomass", "gpp", "er", "air_flux"])
    return means, pd.DataFrame(profiles, par.index, cell_m * (np.arange(cells) + 0.5))


def simulate_channel(par: pd.Series, current: FloatArray, model: CoxModel) -> pd.DataFrame:
    """`oxygen`, `biomass`, `demand` and `gpp` at a mooring in the paper's vertically mixed estuary.

    The channel is solved in a frame that moves with the tide. `current` [m/s, positive on the ebb,
    one a step] moves the mooring through that frame.
    """
    step, growth = _step_days(par), _growth(par, model).mean(axis=1)
    places = model.mooring_m - np.cumsum(current) * step * SECONDS_PER_DAY
    if len(places) != len(par) or not 0 <= places.min() <= places.max() <= model.length_m:
        raise InputError(
            "current needs a value for each of PAR's, and must keep the mooring inside the channel"
        )
    channel, spin_up = _Channel(model, step), _Channel(model, 0.25)
    state = np.tile(channel.upstream[:, None], CHANNEL_CELLS)
    first_fortnight = float(growth[: round(14 / step)].mean())
    for _ in range(4 * SPIN_UP_DAYS):
        state = spin_up.advance(state, first_fortnight)
    rows = []
    for rate, place in zip(growth, places, strict=True):
        gpp = rate * state[1]
        state = channel.advance(state, rate)
        rows.append([np.interp(place, channel.centres, along) for along in (*state, gpp)])
    return pd.DataFrame(rows, par.index, ["oxygen", "biomass", "demand", "gpp"])


class _Transport:
    """The exact step of dc/dt = rates · c + source, for a source that is steady over the step."""

    def __init__(self, rates: FloatArray, step: float) -> None:
        size = len(rates)
        joint = np.zeros((2 * size, 2 * size))
        joint[:size] = np.hstack([rates, np.eye(size)])
        self._carried, self._added = np.hsplit(expm(joint * step)[:size], 2)

    def advance(self, concentration: FloatArray, source: FloatArray) -> FloatArray:
        return np.asarray(self._carried @ concentration + self._added @ source)


class _Channel:
    """Oxygen, biomass and oxygen demand, fixed upstream and with no gradient at the mouth."""

    def __init__(self, model: CoxModel, step: float) -> None:
        self._model = model
        cell_m = model.length_m / CHANNEL_CELLS
        self.centres = cell_m * (np.arange(CHANNEL_CELLS) + 0.5)
        self.upstream = np.array([model.upstream_oxygen, model.biomass, model.upstream_demand])
        spread, flow = model.dispersion / cell_m**2, model.river_velocity / cell_m
        # Centred differences: upstream ones would add a tenth to the dispersion.
        rates = _dispersion(CHANNEL_CELLS, spread - flow / 2)
        rates += flow * (np.eye(CHANNEL_CELLS, k=-1) - np.eye(CHANNEL_CELLS))
        rates[0, 0] -= 2 * spread
        self._inlet = np.eye(CHANNEL_CELLS)[0] * (2 * spread + flow)
        self._transport = _Transport(rates, step)

    def advance(self, state: FloatArray, growth: float) -> FloatArray:
        model = self._model
        oxygen, biomass, demand = state
        net, oxidised = (growth - model.respiration) * biomass, model.demand_decay * demand
        aeration = model.piston_velocity * (model.saturation - oxygen) / model.depth_m
        sources = np.array([net - oxidised + aeration, net, -oxidised])
        sources += np.outer(self.upstream, self._inlet)
        return self._transport.advance(state.T, sources.T).T


def _growth(par: pd.Series, model: CoxModel) -> FloatArray:
    """1/d by step and cell: Jassby and Platt's response to light that fades by Lambert–Beer."""
    cells = max(round(model.depth_m / CELL_M), 1)
    slices = cells * SLICES_PER_CELL
    depths = (np.arange(slices).reshape(cells, -1) + 0.5) * model.depth_m / slices
    light = par.to_numpy(float)[:, None] / model.light_saturation
    by_cell = [np.tanh(light * np.exp(-model.kd * cell)).mean(axis=1) for cell in depths]
    return model.max_growth * np.stack(by_cell, axis=1)


def _dispersion(cells: int, rate: float) -> FloatArray:
    """Exchange between neighbours at `rate` [1/d], with closed ends."""
    neighbours = np.eye(cells, k=1) + np.eye(cells, k=-1)
    return np.asarray(rate * (neighbours - np.diag(neighbours.sum(axis=0))))


def _step_days(par: pd.Series) -> float:
    steps = par.index.to_series().diff().dropna().unique()
    if len(steps) != 1 or par.isna().any():
        raise InputError("PAR must have at least two values, evenly spaced and with no gaps")
    return float(steps[0] / pd.Timedelta(days=1))
