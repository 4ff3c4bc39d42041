"""Eddy covariance at the bed, from numbers and arrays. See docs/programmers/python.md."""

from limnopulse.formats.sediment.files import read_bursts
from limnopulse.science.benthic.bed import Bed, bed_friction
from limnopulse.science.benthic.burst import Burst
from limnopulse.science.benthic.footprint import Footprint, footprint
from limnopulse.science.benthic.metabolism import daily_metabolism
from limnopulse.science.benthic.process import process_burst
from limnopulse.science.benthic.results import BurstResult, burst_table
from limnopulse.science.benthic.settings import DeploymentSettings
from limnopulse.science.benthic.tracer import tracer_footprint

__all__ = [
    "Bed",
    "Burst",
    "BurstResult",
    "DeploymentSettings",
    "Footprint",
    "bed_friction",
    "burst_table",
    "daily_metabolism",
    "footprint",
    "process_burst",
    "read_bursts",
    "tracer_footprint",
]
