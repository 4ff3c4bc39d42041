"""Routes for readings."""
