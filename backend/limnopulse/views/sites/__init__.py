"""The overview, and the forms of a site's settings."""
