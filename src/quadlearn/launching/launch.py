"""The commands that take Hydra overrides: one run, a sweep, or a study."""

import argparse

from hydra.types import RunMode
from omegaconf import OmegaConf

from quadlearn.errors import UserError
from quadlearn.launching.composition import hydra_session, resolved
from quadlearn.launching.leaderboard import leaderboard
from quadlearn.launching.quoting import quoted_if_text
from quadlearn.launching.sweep import sweep
from quadlearn.launching.worker import Outcome, Task
from quadlearn.studies.catalogue import Study, load_study
from quadlearn.studies.export import export_results


def run(arguments: argparse.Namespace) -> None:
    command, overrides = arguments.command, arguments.overrides
    names = [each.partition("=")[2] for each in overrides if _key(each) == "experiment"]
    studies = [load_study(name) for listed in names for name in listed.split(",")]
    overrides = [quoted_if_text(each) for each in overrides if _key(each) != "experiment"]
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
        _conclude(sweep(command, overrides))
    else:
        with hydra_session(command, overrides) as (hydra, quiet):
            job = hydra.run(command, Task(command, in_sweep=False), quiet + overrides, False)
        if error := job.return_value.error:
            raise UserError(error)


def _print_config(command: str, overrides: list[str]) -> None:
    with hydra_session(command, overrides) as (hydra, _):
        config = hydra.compose_config(command, overrides, RunMode.RUN)
        job_keys = [str(key) for key in config if key != "hydra"]
        print(OmegaConf.to_yaml(resolved(OmegaConf.masked_copy(config, job_keys))), end="")


def _run_study(study: Study, changes: list[str]) -> None:
    changed = ({_key(each): each for each in [*line.split(), *changes]} for line in study.sweeps)
    outcomes = []
    for overrides in dict.fromkeys(tuple(line.values()) for line in changed):
        outcomes += sweep(study.command, [*overrides, f"experiment={study.name}"])
    _conclude(outcomes)
    # How the jobs were launched makes no difference to their results.
    changes = [each for each in changes if not _key(each).startswith(("hydra", "skip_finished"))]
    export_results(study, [outcome.run for outcome in outcomes if outcome.run], changes)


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


def _key(override: str) -> str:
    return override.partition("=")[0].lstrip("+")
