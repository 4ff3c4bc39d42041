"""Step 3: stamps become times in UTC."""
