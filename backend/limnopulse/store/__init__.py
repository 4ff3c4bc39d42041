"""Postgres tables and queries."""
