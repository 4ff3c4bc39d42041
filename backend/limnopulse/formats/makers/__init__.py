"""Step 5: what is particular to one maker's or one program's files."""
