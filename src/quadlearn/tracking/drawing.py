"""Sharing the drawing of figures, which is half of a short job, among the cores.

Matplotlib holds the GIL, so it takes processes. They need a second to start, which only a sweep
repays. A figure is pickled in a twentieth of the time that it takes to draw.
"""

import pickle
import signal
import warnings
from collections.abc import Iterator, Mapping
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

import pandas as pd
from joblib.externals.loky import ProcessPoolExecutor
from matplotlib.figure import Figure

from quadlearn.tracking.artifacts import save

_helpers: ContextVar[tuple[ProcessPoolExecutor, int] | None] = ContextVar("helpers", default=None)


@contextmanager
def drawing_processes(count: int) -> Iterator[None]:
    """Inside, `save_all` shares its figures with `count` other processes."""
    if count < 1:
        yield
        return
    # The idle timeout ends processes whose parent was killed.
    pool = ProcessPoolExecutor(count, timeout=30, initializer=_stay_silent)
    token = _helpers.set((pool, count))
    try:
        pool.submit(int)  # which starts them
        yield
    finally:
        _helpers.reset(token)
        pool.shutdown(kill_workers=True)


def save_all(files: Mapping[str, pd.DataFrame | Figure | str], folder: Path) -> Iterator[str]:
    """Yields each name once its file is written. What fails elsewhere is done again here."""
    handed_over = _hand_over({k: v for k, v in files.items() if isinstance(v, Figure)}, folder)
    for name in sorted(files, key=lambda name: name in handed_over):
        if name not in handed_over or handed_over[name].exception():
            save(files[name], folder / name)
        yield name


def _hand_over(figures: Mapping[str, Figure], folder: Path) -> dict[str, Future]:
    if not (helpers := _helpers.get()):
        return {}
    (pool, count), drawings = helpers, {}
    for turn, (name, figure) in enumerate(figures.items(), 1):
        if turn % (count + 1):
            # A figure with a local function in it, or a pool that has lost a process.
            with suppress(pickle.PicklingError, AttributeError, RuntimeError):
                drawings[name] = pool.submit(_draw, pickle.dumps(figure), folder / name)
    return drawings


def _draw(pickled_figure: bytes, path: Path) -> None:
    save(pickle.loads(pickled_figure), path)


def _stay_silent() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    warnings.simplefilter("ignore")
