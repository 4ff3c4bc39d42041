"""Charts of the bed's oxygen flux."""
