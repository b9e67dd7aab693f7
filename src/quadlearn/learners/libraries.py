"""Loading the boosting libraries, and asking them which options they know."""

import difflib
import importlib
import sys
from collections.abc import Collection
from types import ModuleType

from quadlearn.errors import UserError, one_line, unknown

_LIGHTGBM_THREADS = {"num_threads", "num_thread", "nthread", "nthreads", "n_jobs"}
_XGBOOST_ALIASES = {"eta", "alpha", "lambda", "min_split_loss", "seed", "nthread"}


def load(name: str) -> ModuleType:
    """The wheels of LightGBM and XGBoost leave OpenMP to the system, and macOS has none."""
    try:
        return importlib.import_module(name)
    except (OSError, ValueError) as error:  # XGBoost's own error is a ValueError
        if not any(runtime in str(error) for runtime in ("libomp", "libgomp")):
            raise UserError(f"{name} cannot be loaded: {one_line(error)}. Reinstall it.") from error
        fix = "Run `brew install libomp`" if sys.platform == "darwin" else "Install libgomp"
        raise UserError(f"{name} cannot load the OpenMP runtime. {fix}, and try again.") from error


def check_lightgbm_options(options: Collection[str]) -> None:
    for name in _LIGHTGBM_THREADS.intersection(options):
        raise UserError(f"options.{name} cannot set the threads. Use the model's n_jobs.")
    try:
        aliases = load("lightgbm").basic._ConfigAliases._get_all_param_aliases()
    except AttributeError:  # the list is private: without it, the options go through unchecked
        return
    _require_known(options, {name for names in aliases.values() for name in names})


def check_xgboost_options(options: Collection[str]) -> None:
    _require_known(options, {*load("xgboost").XGBClassifier().get_params(), *_XGBOOST_ALIASES})


def _require_known(options: Collection[str], known: set[str]) -> None:
    """LightGBM and XGBoost would pass over a misspelt option."""
    for name in set(options) - known:
        raise unknown("option", name, difflib.get_close_matches(name, known, n=5, cutoff=0))
