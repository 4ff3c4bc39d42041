"""Queries on fitted days."""
