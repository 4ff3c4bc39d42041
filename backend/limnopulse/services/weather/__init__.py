"""Harvesting the weather that a site lacks."""
