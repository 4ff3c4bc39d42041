"""The days that wait to be fitted."""
