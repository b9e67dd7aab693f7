"""Recorded runs from a notebook, whose process is not ours and is left as it was found."""

from __future__ import annotations

import hashlib
import io
import logging
import os
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, redirect_stdout
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING

from quadlearn.errors import UserError
from quadlearn.workspace import atomic_write, home

if TYPE_CHECKING:
    import pandas as pd
    from sklearn.pipeline import Pipeline

    from quadlearn.runs.tracking.history import RunSummary


@dataclass(frozen=True, repr=False)
class Result:
    """A finished run. `model` takes the features that it was trained on."""

    id: str
    metrics: dict[str, float]
    params: dict[str, str]
    model: Pipeline
    link: str
    _text: str
    _markdown: str

    def __repr__(self) -> str:
        return self._text

    def _repr_markdown_(self) -> str:
        return self._markdown


@dataclass(frozen=True, repr=False)
class Discovered:
    """A finished run of discover. `conjectures` and `relations` are its two CSV files."""

    id: str
    metrics: dict[str, float]
    params: dict[str, str]
    conjectures: pd.DataFrame
    relations: pd.DataFrame
    link: str
    _text: str

    def __repr__(self) -> str:
        return self._text


def train(overrides: Sequence[str]) -> Result:
    with _restoring_host_state():
        # Imported inside, since importing MLflow and the learners changes what is restored.
        from quadlearn.commands.launching.endings import ui_hint
        from quadlearn.runs.tracking import description, models

        run, text = _finished("train", overrides)
        model, _ = models.load_model(run)
        footer = " ".join([f"[Run {run.id[:8]}]({run.link}).", *ui_hint()])
    markdown = (
        f"{description.description(run.dataset, run.params, run.metrics, run.tags)}\n\n{footer}"
    )
    return Result(run.id, run.metrics, run.params, model, run.link, text, markdown)


def discover(overrides: Sequence[str]) -> Discovered:
    with _restoring_host_state(), TemporaryDirectory() as folder:
        from quadlearn.discovery.artifacts import read_statements
        from quadlearn.runs.tracking.history import download_files

        run, text = _finished("discover", overrides)
        download_files(run, Path(folder))
        conjectures = read_statements(Path(folder, "conjectures.csv"))
        relations = read_statements(Path(folder, "relations.csv"))
    return Discovered(run.id, run.metrics, run.params, conjectures, relations, run.link, text)


def with_table(overrides: Sequence[str], table: pd.DataFrame | None) -> Sequence[str]:
    """A frame is kept as a file in the workspace, so that its run can be repeated."""
    if table is None:
        return overrides
    import pandas as pd  # only now: a first import adds warning filters to the host's

    from quadlearn.data.grid.column_types import storable

    if not isinstance(table, pd.DataFrame):
        raise UserError(
            "table must be a DataFrame. For a file, give dataset=table dataset.path=FILE."
        )
    is_named = any(table.index.names) or table.index.dtype.kind == "O"
    frame = table.reset_index(drop=not is_named, allow_duplicates=True).rename(columns=str)
    for name in frame.columns[frame.columns.duplicated()]:
        raise UserError(f"Two columns of the table are {name!r}. Rename one.")
    content = frame.assign(**{name: storable(frame[name]) for name in frame}).to_parquet(
        index=False
    )
    path = (
        home() / "data" / "cache" / "tables" / f"{hashlib.sha256(content).hexdigest()[:16]}.parquet"
    )
    if not path.is_file() or path.read_bytes() != content:
        with atomic_write(path) as scratch:
            scratch.write_bytes(content)
    return ["dataset=table", f"dataset.path={path}", *overrides]


def _finished(command: str, overrides: Sequence[str]) -> tuple[RunSummary, str]:
    """The run, and what the command printed."""
    from quadlearn.commands.launching.launchers import run_single

    for each in overrides:
        if not isinstance(each, str):
            raise UserError(f'{each!r} is no override. Give each as text: "dataset=every_h".')
    with redirect_stdout(io.StringIO()) as printed:
        outcome = run_single(command, overrides)
    if not outcome.run:
        raise UserError(outcome.error)
    return outcome.run, printed.getvalue().strip()


@contextmanager
def _restoring_host_state() -> Iterator[None]:
    """Quiet libraries inside; the host's warnings and MLflow settings afterwards."""
    own_settings = set(os.environ)
    logger = logging.getLogger("mlflow")
    level = logger.level if "mlflow" in sys.modules else os.getenv("MLFLOW_LOGGING_LEVEL", "INFO")
    try:
        with warnings.catch_warnings(action="ignore"):
            from quadlearn.runs.tracking import apply_settings, without_autologging

            apply_settings()
            with without_autologging():
                logger.setLevel(logging.CRITICAL)
                yield
    finally:
        logger.setLevel(level.upper() if isinstance(level, str) else level)
        for name in set(os.environ) - own_settings:
            if name.startswith("MLFLOW_"):
                del os.environ[name]
