"""Saved views of the run table, which by itself shows no result. Each is an experiment's tag."""

import json
import time
from collections.abc import Sequence

from mlflow import MlflowClient
from mlflow.entities import Experiment

from quadlearn.tracking.outages import patiently

RESULTS = "results"
RANKED_BY = "cv_accuracy"
_PREFIX = "mlflow.sharedViewState."
_FORMULA = "tags.`formula`"
_PINNED = ("attributes.`Run Name`", "runDateAndNestInfo")
_WIDTHS = {"params.`seed`": 70, "metrics.`test_accuracy`": 120, _FORMULA: 360}


def results_columns(varied: Sequence[str] = ("target",)) -> list[str]:
    """What a run's name does not say comes first, since a laptop shows only five columns."""
    scores = [column("metrics", key) for key in (RANKED_BY, "test_accuracy")]
    params = [column("params", key) for key in ("features", "model", *varied)]
    return list(dict.fromkeys([column("params", "seed"), *scores, *params, _FORMULA]))


def column(kind: str, key: str) -> str:
    return f"{kind}.`{key}`"


def add_results_view(store: MlflowClient, experiment: Experiment) -> None:
    add_view(store, experiment, RESULTS, "Results", results_columns())


def add_view(
    store: MlflowClient,
    experiment: Experiment,
    key: str,
    name: str,
    columns: Sequence[str],
    query: str = "",
) -> None:
    """One that is there stays as it is: the user may have saved changes to it."""
    if _PREFIX + key in experiment.tags:
        return
    state: dict[str, object] = {
        "selectedColumns": list(columns),
        "columnOrder": [*_PINNED, *columns, "duration"],
        "columnWidths": _WIDTHS,
        "searchFilter": query,
    }
    if (ranking := column("metrics", RANKED_BY)) in columns:
        state |= {"orderByKey": ranking, "orderByAsc": False}
    view = {"name": name, "createdAt": int(time.time() * 1000), "state": json.dumps(state)}
    patiently(store.set_experiment_tag, experiment.experiment_id, _PREFIX + key, json.dumps(view))
