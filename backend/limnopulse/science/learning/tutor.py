"""Which days teach which. Each calendar week learns from itself and two weeks on either side."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from limnopulse.science.arrays import FloatArray
from limnopulse.science.concerns import Missing
from limnopulse.science.days import WEEK_DAYS
from limnopulse.science.layers.column import Column, Lake
from limnopulse.science.learning.air import GROSS_SHARE, Sensors
from limnopulse.science.learning.diffusion import heat_below, learn_diffusion
from limnopulse.science.learning.evidence import Weighed, weigh_day
from limnopulse.science.learning.weeks import LakeRates, Learnt, learn

REACH_DAYS = 14  # beyond the week
SAME_REACH = 0.7  # the least ratio of two days' deepest sensors at which they see the same water
MOSTLY = 0.8  # of the lake's volume


@dataclass(frozen=True)
class Lesson:
    learnt: Learnt
    rates: LakeRates


@dataclass(frozen=True)
class _Kind:
    """Days of different kinds cannot share their rates."""

    ice: bool
    from_surface: bool
    deepest_sensor_m: float

    @classmethod
    def of(cls, column: Column) -> "_Kind":
        return cls(column.ice, column.layers.start == 0, float(column.sensors.depths_m[-1]))

    def is_like(self, other: "_Kind") -> bool:
        shallow, deep = sorted((self.deepest_sensor_m + 1, other.deepest_sensor_m + 1))
        alike = (self.ice, self.from_surface) == (other.ice, other.from_surface)
        return alike and shallow >= SAME_REACH * deep


class Tutor:
    """Weeks run from Monday, so a day learns the same however a record is split."""

    def __init__(self, lake: Lake, column_of: Callable[[int], Column | Missing]) -> None:
        self._lake, self._column_of = lake, column_of
        self._weighed: dict[int, tuple[Weighed, FloatArray | None]] = {}
        self._week = cache(self._learn_week)

    def lesson(self, index: int, column: Column) -> Lesson:
        learnt, indices = self._week(index - column.day.weekday(), _Kind.of(column))
        return Lesson(learnt, learnt.rates[indices.index(index)])

    def _learn_week(self, monday: int, kind: _Kind) -> tuple[Learnt, list[int]]:
        model = self._lake.site.model
        first, stop = monday - REACH_DAYS, monday + WEEK_DAYS + REACH_DAYS
        columns = {
            index: column
            for index in range(max(first, 0), min(stop, self._lake.axis.days))
            if isinstance(column := self._column_of(index), Column)
            and kind.is_like(_Kind.of(column))
        }
        # Weeks are asked for in order, and a long record's evidence would fill the memory.
        self._weighed = {index: day for index, day in self._weighed.items() if index >= first}
        for index in columns.keys() - self._weighed.keys():
            self._weighed[index] = weigh_day(columns[index], model), heat_below(columns[index])
        weighed, heats = zip(*(self._weighed[index] for index in columns), strict=True)
        learnt = learn(list(columns.values()), weighed, model, self._sensors(monday, columns))
        if heat := [day for day in heats if day is not None]:
            learnt = replace(learnt, diffusion_scale=learn_diffusion(heat))
        return learnt, list(columns)

    def _sensors(self, monday: int, columns: dict[int, Column]) -> Sensors:
        conditions, week = self._lake.conditions, slice(max(monday, 0), monday + WEEK_DAYS)
        errors, checked = conditions.gain_error[week], conditions.gain_checked[week]
        seen = np.mean([column.share_of_lake for column in columns.values()])
        assumed = any(column.mixed_depth_assumed for column in columns.values())
        return Sensors(
            gain_error=float(max(errors[checked], default=errors[0])),
            gross_share=0 if checked.any() else GROSS_SHARE,
            see_all_water=bool(seen > MOSTLY) and not assumed,
            may_correct=self._lake.site.model.correct_gain,
        )
