"""Production in tidal water, from the daily cycle of oxygen over a fortnight."""
