"""Checks on a day that every method for lakes shares."""
