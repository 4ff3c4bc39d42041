"""Postgres itself: running, copying and watching it."""
