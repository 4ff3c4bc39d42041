"""A technician's edits."""
