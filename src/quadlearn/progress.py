"""Progress bars and notes, on stderr so that stdout stays fit for a pipe."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from tqdm import tqdm

_records: ContextVar[tuple[list[str], ...]] = ContextVar("records", default=())


class _Bar(tqdm):
    def refresh(self, *args: Any, **kwargs: Any) -> None:
        """A note would draw a bar that is still in its delay, and nothing would erase it."""
        if self.format_dict["elapsed"] >= self.delay:
            super().refresh(*args, **kwargs)


def progress_bar(description: str, total: float, unit: str = "it") -> tqdm:
    """A bar that shows up only once the work has taken a second, and seldom redraws in a log."""
    interactive = sys.stderr.isatty()
    return _Bar(
        desc=description,
        total=total,
        unit=unit,
        unit_scale=total >= 10_000,
        leave=False,
        position=None if interactive else 0,  # nested bars would write cursor moves into a log
        delay=1 if interactive else 10,
        mininterval=0.1 if interactive else 15,
        maxinterval=60,
    )


def note(message: str) -> None:
    for record in _records.get():
        record.append(message)
    tqdm.write(message, file=sys.stderr)


@contextmanager
def recorded_notes() -> Iterator[list[str]]:
    """The notes that are shown meanwhile, for those who must keep them."""
    record: list[str] = []
    token = _records.set((*_records.get(), record))
    try:
        yield record
    finally:
        _records.reset(token)
