"""Downloads of readings and results."""
