"""How every kernel is compiled.

No fastmath, so each operation rounds as IEEE 754 says: the error bounds and the bits of R rely on
it. NumPy's error model drops the test for division by zero, which would keep loops out of vector
lanes. numba's cache watches only a kernel's own file, so a kernel never calls one in another file.
"""

from collections.abc import Callable
from typing import Any

import numba


def kernel(function: Callable[..., Any]) -> Any:
    """Compile `function` on its first call, keep it on disk, and run it without the GIL."""
    compiled: Any = numba.njit(cache=True, nogil=True, error_model="numpy")(function)
    if numba.__version__.startswith("0.68.") and compiled is not function:  # NUMBA_DISABLE_JIT
        _load_without_the_compiler(compiled._cache)
    return compiled


def _load_without_the_compiler(cache: Any) -> None:
    """Before reading its cache, numba imports its whole compiler and scipy.linalg.

    That takes longer than tabulating D <= 2*10^6, and a cached kernel needs only the runtime. The
    way round it is private to numba, so it is taken only on the release that it was tested with.
    """
    from numba.core.runtime import rtsys

    def load_overload(signature: Any, context: Any) -> Any:
        rtsys.initialize(context)
        with cache._guard_against_spurious_io_errors():
            return cache._load_overload(signature, context)

    cache.load_overload = load_overload
