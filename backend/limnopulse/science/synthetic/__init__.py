"""Simulated waters with known rates, for the demo and the tests."""
