"""Tables for weather."""
