"""Storing, correcting and withdrawing readings."""
