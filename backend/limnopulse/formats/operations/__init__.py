"""The service's own files."""
