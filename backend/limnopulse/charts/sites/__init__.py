"""Drawings for the overview of sites."""
