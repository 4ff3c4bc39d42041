"""Queries on harvested weather."""
