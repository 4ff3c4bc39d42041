"""Daily production and respiration of lakes and fjords, by depth, from buoy profiles.

`fit` gives the rates of a record, and `read` shows how a file is understood.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.3.0"
__all__ = ["Fit", "fit", "read"]

if TYPE_CHECKING:
    from limnopulse.library import Fit, fit, read
else:
    # Loaded on first use, since every command imports this package, and pandas takes a second.
    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'limnopulse' has no attribute {name!r}")
        return getattr(import_module("limnopulse.library"), name)

    def __dir__() -> list[str]:
        return [*globals(), *__all__]
