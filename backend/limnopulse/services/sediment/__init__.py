"""A lander's deployments, and planning their footprints."""
