"""Queries on people and their secrets."""
