"""Means over days, with their gaps filled."""
