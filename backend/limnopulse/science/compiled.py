"""How every compiled function is built: cached, free of the GIL, and on one thread."""

from collections.abc import Callable
from typing import TypeVar, cast

import numba

from limnopulse.code_cache import cache_folder

Function = TypeVar("Function", bound=Callable[..., object])


def compiled(function: Function) -> Function:
    # Fused multiply-add is the only liberty taken: NaN and the order of sums are kept.
    return compiled_plainly(
        function, nogil=True, error_model="numpy", fastmath={"contract"}, no_cfunc_wrapper=True
    )


def compiled_plainly(function: Function, **options: object) -> Function:
    """With numba's own defaults, but in our cache. Other users of numba keep theirs."""
    folder, usual = cache_folder(), numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(folder or "")
    try:
        return cast(Function, numba.njit(cache=folder is not None, **options)(function))
    finally:
        numba.config.CACHE_DIR = usual
