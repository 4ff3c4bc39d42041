"""The error that users are meant to read."""


class InputError(ValueError):
    """Bad input. The message names the cause and the cure; commands exit 2 and routes give 4xx."""
