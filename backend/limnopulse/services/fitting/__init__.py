"""Fitting days: in a worker, on the spot, or from files."""
