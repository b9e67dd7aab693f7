"""A run's model, with what is needed to apply it to new fields."""

from importlib.metadata import version
from unittest.mock import Mock, patch

import mlflow.sklearn
import pandas as pd
from mlflow.exceptions import MlflowException
from mlflow.models import ModelSignature
from mlflow.types import ColSpec, Schema
from sklearn.pipeline import Pipeline

from quadlearn.errors import UserError, one_line
from quadlearn.settings import checked
from quadlearn.tracking.history import RunSummary
from quadlearn.tracking.interrupts import uninterrupted
from quadlearn.tracking.runs import FORMAT_VERSION
from quadlearn.tracking.store import as_default_store, client
from quadlearn.tracking.trained_on import TrainedOn


# MLflow would spend a second checking our pins against the environment that they were read from.
@patch("mlflow.utils.environment.warn_dependency_requirement_mismatches", Mock(), create=True)
@uninterrupted()
def log_model(model: Pipeline, X: pd.DataFrame, trained_on: TrainedOn) -> None:
    """Log to the active run, as `runs:/RUN_ID/model`."""
    inputs = [ColSpec("double" if X[name].dtype.kind == "f" else "long", name) for name in X]
    mlflow.sklearn.log_model(
        model,
        name="model",
        signature=ModelSignature(Schema(list(inputs)), Schema([ColSpec("long")])),
        metadata=trained_on.metadata(),
        # MLflow's default format refuses any class that is not on a list, and users bring theirs.
        serialization_format="cloudpickle",
        # Left to find these itself, MLflow takes over ten seconds.
        pip_requirements=[f"{name}=={version(name)}" for name in ("quadlearn", "scikit-learn")],
    )


def load_model(run: RunSummary) -> tuple[Pipeline, TrainedOn]:
    if int(run.tags.get("format", FORMAT_VERSION)) > FORMAT_VERSION:
        raise UserError(f"Run {run.id[:8]} was made by a newer quadlearn. Upgrade to use it.")
    outputs = client().get_run(run.id).outputs
    if not (outputs and outputs.model_outputs):
        raise UserError(f"Run {run.id[:8]} ({run.name}) has no model. Name a training run.")
    try:
        uri = client().get_logged_model(outputs.model_outputs[0].model_id).artifact_location
        with as_default_store():
            folder = mlflow.artifacts.download_artifacts(uri)  # Model.load takes no file: URI
            metadata = mlflow.models.Model.load(folder).metadata or {}
            return mlflow.sklearn.load_model(folder), checked(TrainedOn, metadata)
    except (MlflowException, OSError) as error:
        raise UserError(
            f"The model of run {run.id[:8]} cannot be loaded: {one_line(error)}. "
            "Restore mlruns/, or train again."
        ) from error
