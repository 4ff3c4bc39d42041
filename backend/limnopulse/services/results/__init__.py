"""Reading what was fitted."""
