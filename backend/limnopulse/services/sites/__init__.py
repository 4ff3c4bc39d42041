"""Sites, and which of their days a change makes stale."""
