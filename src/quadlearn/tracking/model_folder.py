"""A model as a folder in MLflow's format, with its sklearn and pyfunc flavors.

`mlflow.sklearn.save_model` writes the same. But it first reads the file lists of all installed
packages, to check pins that came from this very environment, and that takes half a second.
"""

import platform
from functools import cache
from importlib.metadata import version
from pathlib import Path

import cloudpickle
import yaml
from mlflow import pyfunc
from mlflow.models import Model
from sklearn.pipeline import Pipeline


def save_model(model: Pipeline, description: Model, folder: Path) -> None:
    folder.mkdir()
    # MLflow's default format refuses any class that is not on a list, and users bring theirs.
    with (folder / "model.pkl").open("wb") as file:
        cloudpickle.dump(model, file)
    description.model_size_bytes = (folder / "model.pkl").stat().st_size
    pyfunc.add_to_model(
        description,
        loader_module="mlflow.sklearn",
        model_path="model.pkl",
        conda_env="conda.yaml",
        python_env="python_env.yaml",
        predict_fn="predict",
    )
    description.add_flavor(
        "sklearn",
        pickled_model="model.pkl",
        sklearn_version=_versions()["scikit-learn"],
        serialization_format="cloudpickle",
        code=None,
    )
    description.save(str(folder / "MLmodel"))
    _describe_environment(folder)


def _describe_environment(folder: Path) -> None:
    python = platform.python_version()
    pins = [f"{name}=={number}" for name, number in _versions().items()]
    conda = {
        "name": "mlflow-env",
        "channels": ["conda-forge"],
        "dependencies": [f"python={python}", "pip", {"pip": pins}],
    }
    virtualenv = {
        "python": python,
        "build_dependencies": ["pip", "setuptools", "wheel"],
        "dependencies": ["-r requirements.txt"],
    }
    (folder / "requirements.txt").write_text("\n".join(pins))
    (folder / "conda.yaml").write_text(yaml.safe_dump(conda))
    (folder / "python_env.yaml").write_text(yaml.safe_dump(virtualenv))


@cache
def _versions() -> dict[str, str]:
    return {name: version(name) for name in ("mlflow", "quadlearn", "scikit-learn")}
