"""Density, saturation, light, gas transfer, mixing and stratification."""
