"""Step 1: archives and workbooks are opened, and bytes become text."""
