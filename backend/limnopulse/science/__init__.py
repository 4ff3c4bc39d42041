"""Pure functions on arrays and frames: no file, network, clock or database."""
