"""Fitted days: their rates, their layers and their profiles."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import asdict, dataclass
from datetime import date
from functools import reduce
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from sqlalchemy import (
    Connection,
    Double,
    LargeBinary,
    Row,
    Select,
    Table,
    case,
    cast,
    delete,
    func,
    literal,
    select,
)

from limnopulse.science.arrays import FloatArray
from limnopulse.science.methods import METHODS
from limnopulse.science.results import (
    DAY_COLUMNS,
    LAYER_COLUMNS,
    LIST_COLUMNS,
    STEPS_PER_DAY,
    Metabolism,
    Verdict,
)
from limnopulse.science.summary.digest import BY_LAYER, BY_STEP, ZONES, block_means, layer_columns
from limnopulse.store.database import driver_cursor
from limnopulse.store.tables import PROFILE_COLUMNS, daily_rates, day_profiles, layer_rates

DEPTHS_TYPE, VALUES_TYPE = "<f8", "<f4"  # as the profiles are packed
_ONE_VALUE_A_STEP = ("mixed_depth_m", "metalimnion_bottom_m", "par", "wind_10m", "pressure_hpa")


@dataclass(frozen=True)
class Provenance:
    revision: int  # of the site's description, which holds the model's settings
    program_version: str


class Selection(NamedTuple):
    """A site's days from `start` to `end`, both included; None leaves that side open."""

    site_id: int
    method: str
    start: date | None = None
    end: date | None = None


def replace_days(
    connection: Connection,
    site_id: int,
    method: str,
    metabolism: Metabolism,
    days: Collection[date],
    provenance: Provenance,
) -> None:
    """Store those of the metabolism's days that are in `days`."""
    drop_days(connection, site_id, days)
    daily = metabolism.daily.reindex(columns=DAY_COLUMNS).assign(**asdict(provenance))
    for name in LIST_COLUMNS:
        daily[name] = daily[name].map(list)
    for table, frame in (
        (daily_rates, daily),
        (layer_rates, metabolism.layers[list(LAYER_COLUMNS)]),
        (day_profiles, _pack_profiles(metabolism)),
    ):
        rows = frame[frame["date"].isin(days)].assign(site_id=site_id, method=method)
        _copy(connection, table, rows)


def _copy(connection: Connection, table: Table, frame: pd.DataFrame) -> None:
    statement = f"COPY {table.name} ({', '.join(frame.columns)}) FROM STDIN"
    with driver_cursor(connection) as cursor, cursor.copy(statement) as copy:
        for row in frame.to_numpy(object, na_value=None).tolist():
            copy.write_row(row)


def _pack_profiles(metabolism: Metabolism) -> pd.DataFrame:
    profiles, dates = metabolism.profiles, metabolism.daily["date"]
    packed = {
        name: [
            None if np.isnan(day).all() else day.astype(VALUES_TYPE).tobytes()
            for day in np.split(getattr(profiles, name), len(dates))
        ]
        for name in PROFILE_COLUMNS
    }
    depths = [profiles.depths_m.astype(DEPTHS_TYPE).tobytes()] * len(dates)
    means = np.column_stack(
        [block_means(getattr(profiles, name), STEPS_PER_DAY) for name in BY_LAYER + BY_STEP]
    )
    packed["means"] = [day.astype(VALUES_TYPE).tobytes() for day in means]
    return pd.DataFrame({"date": list(dates), "depths_m": depths, **packed})


def drop_days(connection: Connection, site_id: int, days: Collection[date]) -> None:
    """A day is stored by one method only."""
    day = daily_rates.c
    # Naming the methods lets the key's index go straight to the days.
    chosen = day.site_id == site_id, day.method.in_(METHODS), day.date.in_(days)
    connection.execute(delete(daily_rates).where(*chosen))


def drop_outside(connection: Connection, site_id: int, span: tuple[date, date] | None) -> None:
    days = delete(daily_rates).filter_by(site_id=site_id)
    connection.execute(days.where(~daily_rates.c.date.between(*span)) if span else days)


def daily(connection: Connection, chosen: Selection, names: Iterable[str]) -> Sequence[Row[Any]]:
    return connection.execute(_select(daily_rates, chosen, names)).all()


def layers(connection: Connection, chosen: Selection) -> Sequence[Row[Any]]:
    query = _select(layer_rates, chosen, LAYER_COLUMNS).order_by(layer_rates.c.depth_m)
    return connection.execute(query).all()


def count_layers(connection: Connection, chosen: Selection) -> int:
    rows = _select(layer_rates, chosen, ["date"]).order_by(None).subquery()
    return connection.execute(select(func.count()).select_from(rows)).scalar_one()


def profiles(
    connection: Connection, chosen: Selection, first: date, last: date, grid_day: date
) -> dict[str, FloatArray]:
    """The arrays of `Profiles` for the days from `first` to `last`, on `grid_day`'s depths.

    While new settings are being applied, days that are still on another grid are gaps.
    """
    query = _select(day_profiles, chosen, ["date", "depths_m", *PROFILE_COLUMNS])
    rows = {row["date"]: row for row in connection.execute(query).mappings()}
    grid = rows[grid_day]["depths_m"]
    depths = np.frombuffer(grid, DEPTHS_TYPE).astype(np.float64)
    arrays = {"depths_m": depths}
    for name in PROFILE_COLUMNS:
        shape = () if name in _ONE_VALUE_A_STEP else depths.shape
        values = np.full(((last - first).days + 1, STEPS_PER_DAY, *shape), np.nan)
        for day, row in rows.items():
            if row[name] is not None and row["depths_m"] == grid:
                values[(day - first).days].reshape(-1)[:] = np.frombuffer(row[name], VALUES_TYPE)
        arrays[name] = np.concatenate(values)
    return arrays


def day_means(
    connection: Connection, chosen: Selection, first: date, last: date, grid_day: date
) -> dict[str, FloatArray]:
    """Like `profiles`, but one value a day, and only of BY_LAYER and BY_STEP."""
    rows = connection.execute(_select(day_profiles, chosen, ["date", "depths_m", "means"])).all()
    return unpack_means(rows, first, last, grid_day)


def unpack_means(
    rows: Sequence[Row[Any]], first: date, last: date, grid_day: date
) -> dict[str, FloatArray]:
    """`day_means` of rows that have `date`, `depths_m` and `means`."""
    grid = next(row.depths_m for row in rows if row.date == grid_day)
    depths = np.frombuffer(grid, DEPTHS_TYPE).astype(np.float64)
    by_layer = len(BY_LAYER) * len(depths)
    table = np.full(((last - first).days + 1, by_layer + len(BY_STEP)), np.nan)
    for row in rows:
        if row.means is not None and row.depths_m == grid:
            table[(row.date - first).days] = np.frombuffer(row.means, VALUES_TYPE)
    arrays = [*np.hsplit(table[:, :by_layer], len(BY_LAYER)), *table[:, by_layer:].T]
    return {"depths_m": depths, **dict(zip(BY_LAYER + BY_STEP, arrays, strict=True))}


def layer_numbers(connection: Connection, chosen: Selection, first: date) -> pd.DataFrame:
    """A digest's `layers`. They come as one array, since ten years of rows take a second."""
    layer = layer_rates.c
    columns = {
        **{name: layer[name] for name in layer_columns(chosen.method)},
        "day": layer.date - first,
        "good": case((layer.verdict == Verdict.GOOD.value, 1), else_=0),
        "zone": case({zone: place for place, zone in enumerate(ZONES)}, value=layer.zone, else_=-1),
    }
    packed = [
        func.float8send(func.coalesce(cast(column, Double), np.nan), type_=LargeBinary)
        for column in columns.values()
    ]
    row = reduce(func.byteacat, packed)
    query = _select(layer_rates, chosen, ["date"]).order_by(None)
    query = query.with_only_columns(func.string_agg(row, literal(b"", LargeBinary)))
    content = connection.scalar(query.where(layer.verdict != Verdict.NONE.value)) or b""
    table = np.frombuffer(content, ">f8").astype(float).reshape(-1, len(columns))
    return pd.DataFrame(table, columns=list(columns)).dropna(subset=["gpp"])


def daily_with_means(
    connection: Connection, chosen: Selection, names: Iterable[str]
) -> Sequence[Row[Any]]:
    return connection.execute(with_means(_select(daily_rates, chosen, names))).all()


def with_means(days: Select[Any]) -> Select[Any]:
    """A query of daily rates that also gives what `unpack_means` reads."""
    columns = day_profiles.c["depths_m", "means"]
    return days.add_columns(*columns).join_from(daily_rates, day_profiles)


def _select(table: Table, chosen: Selection, names: Iterable[str]) -> Select[Any]:
    query = select(*(table.c[name] for name in names)).order_by(table.c.date)
    query = query.where(table.c.site_id == chosen.site_id, table.c.method == chosen.method)
    return query.where(table.c.date.between(chosen.start or date.min, chosen.end or date.max))
