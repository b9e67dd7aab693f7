"""This process's share of the machine: cores and memory."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

import joblib
import psutil

from quadlearn.errors import UserError

Item = TypeVar("Item")
Result = TypeVar("Result")


def cores() -> int:
    """Cores to use. joblib and Ray give each worker its share through OMP_NUM_THREADS."""
    share = os.environ.get("OMP_NUM_THREADS", "")
    return int(share) if share.isdecimal() and int(share) > 0 else joblib.cpu_count()


def thread_map(function: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[Result]:
    """`map` on all cores, in order, for work that releases the GIL."""
    pool = ThreadPoolExecutor(cores())
    try:
        waiting = deque(pool.submit(function, item) for item in items)
        while waiting:
            # A signal that comes just before an endless wait would not be seen until it ends.
            if wait([waiting[0]], timeout=1).done:
                yield waiting.popleft().result()
    finally:
        # Not waiting lets an interrupt through at once.
        pool.shutdown(wait=False, cancel_futures=True)


def require_memory(needed_bytes: float, what: str, fix: str) -> None:
    """Refuse work that would not fit, before the operating system kills it."""
    free_bytes = psutil.virtual_memory().available
    if needed_bytes > free_bytes:
        raise UserError(
            f"{what} would take about {needed_bytes / 1e9:,.1f} GB of memory, "
            f"and {free_bytes / 1e9:,.1f} GB are free. {fix}"
        )
