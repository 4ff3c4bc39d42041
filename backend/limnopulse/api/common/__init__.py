"""What the routes of all subjects share."""
