"""Hydra, set up for quadlearn's configs."""

import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import yaml
from hydra import errors, version
from hydra._internal.hydra import Hydra
from hydra._internal.utils import create_config_search_path
from hydra.core.config_store import ConfigStore
from hydra.core.global_hydra import GlobalHydra
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import MissingMandatoryValue, OmegaConfBaseException

from quadlearn.data.spec import declared_datasets
from quadlearn.errors import UserError, one_line
from quadlearn.launching.override_errors import explained, require_single_choices
from quadlearn.workspace import BUNDLED, config_folders, home


@contextmanager
def hydra_session(command: str, overrides: Sequence[str] = ()) -> Iterator[tuple[Hydra, list[str]]]:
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
        require_single_choices(overrides)
        with tempfile.TemporaryDirectory() as scratch:
            folders = [f"hydra.{mode}.dir='{scratch}'" for mode in ("run", "sweep")]
            silence = [f"hydra/{name}_logging=none" for name in ("hydra", "job")]
            yield hydra, [*folders, *silence, "hydra.output_subdir=null"]
    except (errors.HydraException, OmegaConfBaseException, yaml.YAMLError) as error:
        raise explained(error, hydra, command, overrides) from error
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
