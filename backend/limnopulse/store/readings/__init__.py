"""Queries on readings, and on what brought or corrects them."""
