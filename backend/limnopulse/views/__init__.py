"""What each page shows. Nothing here changes stored data, or knows of HTTP."""
