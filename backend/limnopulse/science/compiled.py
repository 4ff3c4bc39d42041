"""How every compiled function is built: cached, free of the GIL, and on one thread."""

from collections.abc import Callable
from typing import TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., object])


def compiled(function: Function) -> Function:
    # Fused multiply-add is the only liberty taken: NaN and the order of sums are kept.
    build = numba.njit(
        cache=True, nogil=True, error_model="numpy", fastmath={"contract"}, no_cfunc_wrapper=True
    )
    return cast(Function, build(function))
