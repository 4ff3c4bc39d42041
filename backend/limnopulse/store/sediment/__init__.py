"""Queries on deployments."""
