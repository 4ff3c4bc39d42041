"""Alerts: their rules, their checks and their notices."""
