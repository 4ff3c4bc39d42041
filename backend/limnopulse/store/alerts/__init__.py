"""Queries on alerts and notices."""
