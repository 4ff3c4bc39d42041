"""Charts of fitted days."""
