"""A sweep through Hydra's launchers, with what each needs to be told beforehand."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from unittest.mock import patch

import joblib
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.plugins.sweeper import Sweeper
from hydra.types import RunMode
from omegaconf import DictConfig, OmegaConf

from quadlearn.data.ray_shards import require_cluster
from quadlearn.errors import UserError, one_line
from quadlearn.launching.composition import hydra_session
from quadlearn.launching.worker import Outcome, Task
from quadlearn.resources import cores
from quadlearn.tracking import store
from quadlearn.tracking.location import is_server, require_reachable

_LAUNCHERS = ("joblib", "ray", "submitit")
_validate = Sweeper.validate_batch_is_legal


def sweep(command: str, overrides: list[str]) -> list[Outcome]:
    with hydra_session(command, overrides) as (hydra, quiet):
        config = hydra.compose_config(command, quiet + overrides, RunMode.MULTIRUN)
        task, settings = _prepare(Task(command, in_sweep=True), config, overrides)
        require_reachable()
        try:
            with patch.object(Sweeper, "validate_batch_is_legal", _validate_each_value_once):
                batches = hydra.multirun(command, task, quiet + overrides + settings, False)
        except Exception as error:
            if type(error).__module__.partition(".")[0] not in _LAUNCHERS:
                raise
            raise UserError(
                f"The launcher lost a worker: {one_line(error, 200)}. "
                "Finished runs are kept. Add skip_finished=true to run the rest."
            ) from error
        finally:
            store.close_abandoned_runs(store.client())
    return [job.return_value for batch in batches for job in batch]


def _validate_each_value_once(sweeper: Sweeper, batch: Sequence[Sequence[str]]) -> None:
    """Hydra composes every job before it starts any, which for hundreds takes a silent minute.
    A job with no override that an earlier one lacks would find no new mistake."""
    seen: set[str] = set()
    for job in batch:
        if not seen.issuperset(job):
            _validate(sweeper, [job])
            seen.update(job)


def _prepare(task: Task, config: DictConfig, overrides: list[str]) -> tuple[Task, list[str]]:
    """The task, and further overrides, that suit the chosen launcher."""
    launcher = config.hydra.launcher
    if "ray" in launcher:
        _require_shared_stores(config)
        init = "++hydra.launcher.ray.init"
        quiet = [f"{init}.include_dashboard=false", f"{init}.logging_level=error"]
        return replace(task, uploads=_uploads(config, overrides)), quiet
    if "n_jobs" in launcher:
        # joblib would count all the machine's cores, and give each worker the whole of our cap.
        workers = cores() if launcher.n_jobs == -1 else joblib.effective_n_jobs(launcher.n_jobs)
        share = {"OMP_NUM_THREADS": str(max(1, cores() // workers))} if workers > 1 else {}
        task = replace(task, environment=task.environment | share)
        return task, [f"hydra.launcher.n_jobs={workers}"]
    return task, []


def _require_shared_stores(config: DictConfig) -> None:
    address = config.hydra.launcher.ray.init.get("address") or os.environ.get("RAY_ADDRESS")
    if address not in (None, "local"):
        require_cluster(address)
        if not is_server():
            raise UserError(
                "Workers on a cluster cannot reach this workspace's runs. "
                "Start `mlflow server` and set MLFLOW_TRACKING_URI to it."
            )
        if config.get("tune") and not config.tune.storage:
            raise UserError("Workers on a cluster need a shared database. Set tune.storage=URL.")


def _uploads(config: DictConfig, overrides: list[str]) -> dict[str, bytes]:
    """The user's files that the jobs read. One that is missing fails its own job."""
    paths = [OmegaConf.select(config, "dataset.path")]
    for override in OverridesParser.create().parse_overrides(overrides):
        if override.key_or_group == "dataset.path" and override.is_sweep_override():
            paths += [each.strip("'\"") for each in override.sweep_string_iterator()]
    return {path: Path(path).read_bytes() for path in paths if path and Path(path).is_file()}
