"""Recording a run."""

import getpass
import json
import tempfile
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import mlflow
import pandas as pd
from matplotlib.figure import Figure
from mlflow import entities
from mlflow.exceptions import MlflowException

from quadlearn.data.datasets import Dataset
from quadlearn.errors import one_line
from quadlearn.evaluation.findings import Findings
from quadlearn.tracking.interrupts import uninterrupted
from quadlearn.tracking.store import (
    OWNER_TAG,
    as_default_store,
    client,
    experiment_id,
    process_identity,
)

FORMAT_VERSION = 1
_LONGEST_PARAM = 6000


@dataclass(frozen=True)
class Run:
    id: str
    experiment_id: str

    @uninterrupted()
    def log(self, findings: Findings) -> None:
        client().log_batch(
            self.id,
            metrics=_metrics(findings.metrics),
            tags=[entities.RunTag(key, value) for key, value in findings.tags.items()],
        )
        with tempfile.TemporaryDirectory() as folder:
            for name, content in findings.files.items():
                _save(content, Path(folder, name))
            client().log_artifacts(self.id, folder)

    @uninterrupted()
    def log_params(self, params: Mapping[str, object]) -> None:
        texts = [entities.Param(key, str(value)[:_LONGEST_PARAM]) for key, value in params.items()]
        client().log_batch(self.id, params=texts)

    @uninterrupted()
    def log_steps(self, steps: Sequence[Mapping[str, float]]) -> None:
        metrics = [metric for step, values in enumerate(steps) for metric in _metrics(values, step)]
        client().log_batch(self.id, metrics=metrics)

    @uninterrupted()
    def log_dataset(self, dataset: Dataset) -> None:
        columns = [
            {"name": name, "type": "double" if name == "R" else "long"} for name in dataset.fields
        ]
        entity = entities.Dataset(
            name=dataset.name,
            digest=dataset.md5,
            source_type="local",
            source=json.dumps({"uri": str(dataset.path)}),
            schema=json.dumps({"mlflow_colspec": columns}),
            profile=json.dumps({"num_rows": len(dataset.fields)}),
        )
        inputs = [entities.DatasetInput(entity, [])]
        try:
            client().log_inputs(self.id, inputs)
        except MlflowException:
            # Of two jobs that both find the dataset new, one fails to insert it. Now it is there.
            client().log_inputs(self.id, inputs)

    @uninterrupted()
    def log_child(
        self, name: str, params: Mapping[str, object], findings: Findings, status: str
    ) -> None:
        tags = {"mlflow.parentRunId": self.id, OWNER_TAG: process_identity()}
        info = client().create_run(self.experiment_id, tags=tags, run_name=name).info
        child = Run(info.run_id, self.experiment_id)
        child.log_params(params)
        child.log(findings)
        client().set_terminated(child.id, status)


@contextmanager
def start_run(experiment: str, name: str, tags: Mapping[str, str]) -> Iterator[Run]:
    """A run that ends as FINISHED, FAILED or KILLED, whatever happens inside."""
    all_tags = {
        **tags,
        OWNER_TAG: process_identity(),
        "format": str(FORMAT_VERSION),
        "mlflow.user": getpass.getuser(),
    }
    status = "KILLED"
    with as_default_store():
        try:
            with uninterrupted():
                # The active run, since logging a model works on no other.
                created = client().create_run(experiment_id(experiment), None, all_tags, name)
                info = mlflow.start_run(created.info.run_id).info
            yield Run(info.run_id, info.experiment_id)
            status = "FINISHED"
        except Exception as error:
            status = "FAILED"
            if mlflow.active_run():
                mlflow.set_tag("error", one_line(error))
            raise
        finally:
            with uninterrupted():
                mlflow.end_run(status)


def _metrics(values: Mapping[str, float], step: int = 0) -> list[entities.Metric]:
    now = int(time.time() * 1000)
    return [entities.Metric(key, float(value), now, step) for key, value in values.items()]


def _save(content: pd.DataFrame | Figure | str, path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    if isinstance(content, str):
        path.write_text(content, encoding="utf-8")
    elif isinstance(content, pd.DataFrame):
        _inert(content).to_csv(path, index=False)
    else:
        content.savefig(path, pil_kwargs={"compress_level": 3})


def _inert(table: pd.DataFrame) -> pd.DataFrame:
    """A spreadsheet runs a cell such as `-a2*R`. After a space it is text, and still a formula
    that quadlearn reads."""
    text = table.select_dtypes(["object", "string"])
    return table.assign(
        **{name: text[name].replace(r"^(?=[-+=@])", " ", regex=True) for name in text}
    )
