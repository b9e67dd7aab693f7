"""The commands that take Hydra overrides: one run, a sweep, or a study."""

import argparse
import os
from pathlib import Path

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Quote, QuotedString
from hydra.types import RunMode
from omegaconf import DictConfig, OmegaConf

from quadlearn.commands.composition import hydra_session, resolved
from quadlearn.commands.leaderboard import leaderboard
from quadlearn.commands.worker import Outcome, Task
from quadlearn.data.ray_shards import require_cluster
from quadlearn.errors import UserError
from quadlearn.studies.catalogue import Study, load_study
from quadlearn.studies.export import export_results
from quadlearn.tracking import store
from quadlearn.tracking.location import is_server, require_reachable
from quadlearn.tracking.provenance import source_tags

_QUIET_RAY = [
    "++hydra.launcher.ray.init.include_dashboard=false",
    "++hydra.launcher.ray.init.logging_level=error",
]


def run(arguments: argparse.Namespace) -> None:
    command, overrides = arguments.command, arguments.overrides
    names = [each.partition("=")[2] for each in overrides if _key(each) == "experiment"]
    studies = [load_study(name) for listed in names for name in listed.split(",")]
    overrides = [_with_path_quoted(each) for each in overrides if _key(each) != "experiment"]
    if arguments.fast and not studies:
        raise UserError("--fast is for studies. Add experiment=NAME, or lower dataset.max_D.")
    if arguments.cfg:
        if studies:
            raise UserError("A study has many configs. Read its file in experiments/ instead.")
        _print_config(command, overrides)
    elif studies:
        for study in studies:
            _run_study(study, [*(study.fast.split() if arguments.fast else ()), *overrides])
    elif arguments.multirun:
        _conclude(_sweep(command, overrides))
    else:
        with hydra_session(command) as (hydra, quiet):
            job = hydra.run(command, _task(command, in_sweep=False), quiet + overrides, False)
        if error := job.return_value.error:
            raise UserError(error)


def _print_config(command: str, overrides: list[str]) -> None:
    with hydra_session(command) as (hydra, _):
        config = hydra.compose_config(command, overrides, RunMode.RUN)
        job_keys = [str(key) for key in config if key != "hydra"]
        print(OmegaConf.to_yaml(resolved(OmegaConf.masked_copy(config, job_keys))), end="")


def _run_study(study: Study, changes: list[str]) -> None:
    changed = ({_key(each): each for each in [*line.split(), *changes]} for line in study.sweeps)
    outcomes = []
    for overrides in dict.fromkeys(tuple(sweep.values()) for sweep in changed):
        outcomes += _sweep(study.command, [*overrides, f"experiment={study.name}"])
    _conclude(outcomes)
    # How the jobs were launched makes no difference to their results.
    changes = [each for each in changes if not _key(each).startswith(("hydra", "skip_finished"))]
    export_results(study, [outcome.run for outcome in outcomes if outcome.run], changes)


def _sweep(command: str, overrides: list[str]) -> list[Outcome]:
    with hydra_session(command) as (hydra, quiet):
        config = hydra.compose_config(command, quiet + overrides, RunMode.MULTIRUN)
        on_ray = "ray" in config.hydra.launcher
        if on_ray:
            _require_shared_stores(config)
            quiet += _QUIET_RAY
        require_reachable()
        task = _task(command, in_sweep=True, uploads=_uploads(config, overrides) if on_ray else {})
        try:
            batches = hydra.multirun(command, task, quiet + overrides, False)
        finally:
            store.close_abandoned_runs(store.client())
    return [job.return_value for batch in batches for job in batch]


def _task(command: str, in_sweep: bool, uploads: dict[str, bytes] | None = None) -> Task:
    uri = os.environ.get("MLFLOW_TRACKING_URI")
    return Task(command, source_tags(), uri, in_sweep, uploads or {})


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


def _conclude(outcomes: list[Outcome]) -> None:
    if not outcomes:
        raise UserError("The sweep has no jobs. Check that its glob matches something.")
    if table := leaderboard(outcomes):
        print(f"\n{table}", flush=True)
    if failed := [outcome for outcome in outcomes if outcome.error]:
        raise UserError(
            f"{len(failed)} of {len(outcomes)} jobs failed, first {' '.join(failed[0].overrides)}: "
            f"{failed[0].error} Add skip_finished=true to repeat only those."
        )


def _with_path_quoted(override: str) -> str:
    """Hydra's grammar rejects names as common as "download (1).csv" unless they are quoted."""
    key, _, value = override.partition("=")
    if key == "dataset.path" and os.path.isfile(value):  # noqa: PTH113 (Path's raises if too long)
        return f"{key}={QuotedString(value, Quote.single).with_quotes()}"
    return override


def _key(override: str) -> str:
    return override.partition("=")[0].lstrip("+")
