"""Routes for people and tokens."""
