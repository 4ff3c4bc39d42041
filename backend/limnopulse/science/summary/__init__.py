"""Summaries of daily rates."""
