"""Tables for runs."""
