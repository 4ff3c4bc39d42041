"""The Sediment tab and its forms."""
