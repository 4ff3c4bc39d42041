"""Step 4: headers become variables, units and depths."""
