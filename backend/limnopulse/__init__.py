"""Daily production and respiration of lakes and fjords, by depth, from buoy profiles."""

__version__ = "0.3.0"
