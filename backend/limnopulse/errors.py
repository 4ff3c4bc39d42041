"""The error that users are meant to read."""


class InputError(ValueError):
    """Bad input. The message names the cause and the cure; commands exit 2 and routes give 4xx."""


class NotFound(InputError):
    """The thing that was named does not exist."""


class Busy(InputError):
    """Too many ask at once; the same request will do a moment later."""


class Clash(InputError):
    """The name is taken, or the deed is already done."""
