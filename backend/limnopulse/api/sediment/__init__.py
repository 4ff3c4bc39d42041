"""Routes for the sediment."""
