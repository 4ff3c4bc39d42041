"""Where compiled code is kept between starts."""

import os
import stat
import sys
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

from platformdirs import user_cache_path

from limnopulse import __version__


@cache
def cache_folder() -> Path | None:
    """The first place that can be written to, if any.

    Each version has its own, because numba notices a change in a function's own file only, and
    after an upgrade would go on running the old code of the functions that it calls.
    """
    for place in _places():
        folder = place / f"compiled-{__version__}"
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            return folder
    return None


def _places() -> Iterator[Path]:
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen).absolute()
    yield Path(__file__).with_name("__pycache__")
    # A container's user may have no home at all.
    with suppress(RuntimeError):
        if (own := user_cache_path("limnopulse")).is_absolute():
            yield own
    if sys.platform != "win32":
        with suppress(OSError):
            temporary = Path(tempfile.gettempdir(), f"limnopulse-cache-{os.geteuid()}")
            temporary.mkdir(mode=0o700, exist_ok=True)
            if _is_private(temporary):
                yield temporary


def _is_private(folder: Path) -> bool:
    """What the cache holds is run, so nobody else may have prepared it."""
    found = folder.lstat()
    is_ours = stat.S_ISDIR(found.st_mode) and found.st_uid == os.geteuid()
    return is_ours and not found.st_mode & (stat.S_IRWXG | stat.S_IRWXO)
