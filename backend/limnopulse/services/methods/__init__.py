"""Which method suits a record, and what it learnt."""
