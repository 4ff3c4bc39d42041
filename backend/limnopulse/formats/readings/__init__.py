"""The readers, which take a file through the five steps."""
