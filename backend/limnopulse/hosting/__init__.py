"""Running the service's processes and its database."""
