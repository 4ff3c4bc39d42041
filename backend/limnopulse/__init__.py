"""Daily production and respiration of lakes and fjords, by depth, from buoy profiles."""

__version__ = "0.2.0"
