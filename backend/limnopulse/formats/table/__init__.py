"""Step 2: text becomes a header and columns of cells."""
