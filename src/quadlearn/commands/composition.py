"""Hydra, set up for quadlearn's configs, with its errors put into one line each."""

import re
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import yaml
from hydra import errors, version
from hydra._internal.hydra import Hydra
from hydra._internal.utils import create_config_search_path
from hydra.core.config_store import ConfigStore
from hydra.core.global_hydra import GlobalHydra
from hydra.types import RunMode
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import MissingMandatoryValue, OmegaConfBaseException

from quadlearn.commands.help import choices_of
from quadlearn.data.spec import declared_datasets
from quadlearn.errors import UserError, one_line, unknown
from quadlearn.workspace import BUNDLED, config_folders, home

_EXTRAS = {"ray": "ray", "submitit": "slurm", "slurm": "slurm"}


@contextmanager
def hydra_session(command: str) -> Iterator[tuple[Hydra, list[str]]]:
    """Hydra, and the overrides that keep it from logging or leaving folders behind.

    `hydra.main` would do, but it hands back no results and prints errors in its own way.
    """
    version.setbase("1.3")
    for name, values in declared_datasets().items():
        ConfigStore.instance().store(name, values, group="dataset")
    OmegaConf.register_new_resolver("workspace", lambda: str(home()), replace=True)
    search_path = create_config_search_path(str(BUNDLED / "conf"))
    for own in config_folders()[:-1]:
        search_path.prepend("workspace", f"file://{own}")
    hydra = Hydra.create_main_hydra2(command, search_path)
    try:
        with tempfile.TemporaryDirectory() as scratch:
            folders = [f"hydra.{mode}.dir='{scratch}'" for mode in ("run", "sweep")]
            silence = [f"hydra/{name}_logging=none" for name in ("hydra", "job")]
            yield hydra, [*folders, *silence, "hydra.output_subdir=null"]
    except (errors.HydraException, OmegaConfBaseException, yaml.YAMLError) as error:
        raise _explained(error, hydra, command) from error
    finally:
        GlobalHydra.instance().clear()


def resolved(config: DictConfig) -> dict[str, Any]:
    try:
        values = OmegaConf.to_container(config, resolve=True, throw_on_missing=True)
    except MissingMandatoryValue as error:
        raise UserError(f"{error.full_key} has no value. Add {error.full_key}=...") from error
    except OmegaConfBaseException as error:
        raise UserError(f"{one_line(error)}. Mend that key.") from error
    assert isinstance(values, dict)
    return {str(key): value for key, value in values.items()}


def flattened(values: Mapping[Any, Any], prefix: str = "") -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for key, value in values.items():
        name = f"{prefix}{key}"
        flat |= flattened(value, f"{name}.") if isinstance(value, dict) else {name: value}
    return flat


def _explained(error: Exception, hydra: Hydra, command: str) -> UserError:
    message = str(error)
    if isinstance(error, errors.MissingConfigException) and error.missing_cfg_file:
        group, _, name = error.missing_cfg_file.rpartition("/")
        if extra := group == "hydra/launcher" and _EXTRAS.get(name.split("_")[0]):
            return UserError(f"That launcher is not installed. Run: pip install '.[{extra}]'")
        if group:
            choices = choices_of(group) or list(error.options or ())
            return unknown("feature set" if group == "features" else group, name, choices)
    if isinstance(error, errors.OverrideParseException):
        return UserError(
            f"Cannot read the override {error.override!r}. Write KEY=VALUE, with inner quotes "
            "around any value that has spaces or brackets: \"features.columns=['sqrt(D)/R']\"."
        )
    if ambiguous := re.search(r"Ambiguous value for argument '(.*)'", message):
        return UserError(f"{ambiguous[1]} lists several values. Add -m to sweep over them.")
    if missing := re.search(r"Could not override '(.*?)'\.", message):
        return _unknown_key(missing[1], hydra, command)
    return UserError(f"{one_line(error)}. See `quadlearn {command} --help`.")


def _unknown_key(key: str, hydra: Hydra, command: str) -> UserError:
    group, _, inner = key.partition(".")
    defaults = OmegaConf.to_container(hydra.compose_config(command, [], RunMode.RUN))
    assert isinstance(defaults, dict)
    if not inner or group not in defaults:
        return unknown("key", key, [str(name) for name in defaults if name != "hydra"])
    if group == "dataset" and inner in ("path", "numbers", "on_mismatch"):
        return UserError(f"{key} is for fields from your own file. Add dataset=file.")
    if group == "dataset":
        return unknown("key", key, flattened(defaults[group], f"{group}."))
    return UserError(
        f"Unknown key {key!r} for this choice of {group}. "
        f"`--cfg job` lists the keys, and +{key}=... adds one."
    )
