"""Metabolism from one oxygen sensor in the mixed layer of a lake."""
