"""Sentences that say what stood in for something missing."""

from enum import Enum, auto
from typing import NamedTuple

from limnopulse.science.arrays import BoolArray


class Topic(Enum):
    """What a note is about, so that a method can pass over those that do not bear on it."""

    LIGHT = auto()
    WIND = auto()
    PRESSURE = auto()
    HEAT = auto()  # what the surface's heat budget needs besides
    CLARITY = auto()
    OXYGEN = auto()
    SALINITY = auto()
    MIXING = auto()
    ICE = auto()


class Note(NamedTuple):
    topic: Topic
    text: str


EVERY_TOPIC = frozenset(Topic)

# Each note, and the days that it holds for.
Notes = dict[Note, BoolArray]
