"""From raw readings to an even grid: flags, resampling and gridding."""
