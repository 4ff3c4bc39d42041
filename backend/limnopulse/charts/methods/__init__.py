"""Charts that help to choose a method."""
