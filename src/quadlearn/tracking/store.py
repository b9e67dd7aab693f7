"""Opening the MLflow store, and mending what a move or a dead process left in it."""

import os
import socket
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import cache
from pathlib import Path

import mlflow
import psutil
from mlflow import MlflowClient
from mlflow.exceptions import MlflowException

from quadlearn.progress import note
from quadlearn.tracking.location import (
    database,
    in_workspace,
    is_server,
    require_reachable,
    tracking_uri,
    unreachable,
)
from quadlearn.workspace import atomic_write, home, locked

OWNER_TAG = "process"
_PATH_COLUMNS = (
    ("experiments", "artifact_location"),
    ("runs", "artifact_uri"),
    ("logged_models", "artifact_location"),
    ("model_versions", "storage_location"),
)


def client() -> MlflowClient:
    return _open(tracking_uri())


@contextmanager
def as_default_store() -> Iterator[None]:
    """For the parts of MLflow that take no client. Setting the URI also sets the environment
    variable, which would then outlast a change of workspace."""
    chosen = os.environ.get("MLFLOW_TRACKING_URI")
    mlflow.set_tracking_uri(tracking_uri())
    try:
        yield
    finally:
        mlflow.set_tracking_uri(None)  # type: ignore[arg-type]
        if chosen:
            os.environ["MLFLOW_TRACKING_URI"] = chosen


def experiment_id(name: str) -> str:
    store = client()
    with locked(database()):
        if (experiment := store.get_experiment_by_name(name)) is None:
            location = None if is_server() else (home() / "mlruns" / name).as_uri()
            kind = {"mlflow.experimentKind": "custom_model_development"}
            try:
                return store.create_experiment(name, location, kind)
            except MlflowException:
                # A worker on another machine may have been quicker.
                if (experiment := store.get_experiment_by_name(name)) is None:
                    raise
        if experiment.lifecycle_stage == "deleted":
            note(f"The MLflow experiment {name} was deleted. Restoring it to record this run.")
            store.restore_experiment(experiment.experiment_id)
        return experiment.experiment_id


def all_experiment_ids(store: MlflowClient) -> list[str]:
    return [experiment.experiment_id for experiment in store.search_experiments()]


def process_identity(pid: int | None = None) -> str:
    """With the start time, since process ids are reused."""
    process = psutil.Process(pid)
    return f"{socket.gethostname()} {process.pid} {process.create_time() - psutil.boot_time():.0f}"


def close_abandoned_runs(store: MlflowClient) -> None:
    """Mark as KILLED the runs that a dead process on this machine left RUNNING."""
    for run in store.search_runs(all_experiment_ids(store), "attributes.status = 'RUNNING'"):
        host, *process = run.data.tags.get(OWNER_TAG, "").split(" ")
        if host == socket.gethostname() and not _is_alive(*map(int, process)):
            store.set_terminated(run.info.run_id, "KILLED")


def _is_alive(pid: int, started: int) -> bool:
    try:
        same = abs(int(process_identity(pid).split()[-1]) - started) <= 1
        return same and psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


@cache
def _open(uri: str) -> MlflowClient:
    require_reachable()
    # Processes that create the database at the same time would crash in its migrations.
    with locked(database()):
        try:
            if in_workspace():
                _prepare_database(database())
            store = MlflowClient(uri)
            close_abandoned_runs(store)
        except (MlflowException, sqlite3.DatabaseError) as error:
            raise unreachable(error) from error
    return store


def _prepare_database(path: Path) -> None:
    if not path.exists():
        # Half-migrated, it would never open again; so it gets its name only when it is whole.
        with atomic_write(path) as scratch:
            MlflowClient(f"sqlite:///{scratch}").search_experiments()
    _follow_move(path)


def _follow_move(path: Path) -> None:
    """MLflow stores absolute paths. Point those into any mlruns folder at this workspace's."""
    here = (path.parent / "mlruns").as_uri() + "/"
    with closing(sqlite3.connect(path, timeout=60)) as connection, connection:
        locations = connection.execute("SELECT artifact_location FROM experiments").fetchall()
        roots = {location.rpartition("/")[0] + "/" for (location,) in locations}
        for old in roots - {here}:
            is_local = old.startswith(("file:", "/")) or Path(old).is_absolute()
            if is_local and old.endswith("/mlruns/"):
                for table, column in _PATH_COLUMNS:
                    connection.execute(
                        f"UPDATE {table} SET {column} = :here || substr({column}, length(:old) + 1)"
                        f" WHERE substr({column}, 1, length(:old)) = :old",
                        {"here": here, "old": old},
                    )
