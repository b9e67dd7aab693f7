"""What users wrote and stored with the release still works. One process for each version."""

import io
import json
import os
import shutil
import subprocess
import sys
import tarfile
from pathlib import Path
from types import SimpleNamespace

import optuna
import pytest
import yaml

from quadlearn.workspace import BUNDLED

pytestmark = pytest.mark.studies

RELEASE = "20cd892"
PROGRAM = Path(__file__).with_name("program.py")
# These may gain entries. Every other answer must be the same.
GROWING = ("source", "tables", "metrics", "params")


@pytest.fixture(scope="module")
def release(request):
    """The released checkout, kept in pytest's cache so that its kernels compile only once."""
    folder = request.config.cache.mkdir("releases") / RELEASE
    if not folder.is_dir():
        command = ["git", "archive", RELEASE, "src", "conf", "experiments", "params.yaml"]
        found = shutil.which("git") and subprocess.run(command, cwd=BUNDLED, capture_output=True)
        if not found or found.returncode:
            pytest.skip(f"there is no git history with the released commit {RELEASE}")
        with tarfile.open(fileobj=io.BytesIO(found.stdout)) as archive:
            archive.extractall(folder.with_suffix(".partial"), filter="data")
        folder.with_suffix(".partial").rename(folder)
    return folder


def answers(checkout, stage, home):
    environment = os.environ | {"PYTHONPATH": str(checkout / "src"), "QUADLEARN_HOME": str(home)}
    environment.pop("MLFLOW_TRACKING_URI", None)
    output = home.parent / f"{stage}.json"
    command = [sys.executable, PROGRAM, stage, output]
    done = subprocess.run(command, cwd=home, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    given = json.loads(output.read_text())
    assert Path(given["source"]).is_relative_to(checkout / "src")
    return given


def stored_files(home):
    paths = [*home.glob("data/**/*.parquet"), *home.glob("results/**/*.*")]
    return {path: (path.stat().st_mtime_ns, path.read_bytes()) for path in paths}


def trials(home):
    storage = f"sqlite:///{home}/optuna.db"
    (name,) = optuna.get_all_study_names(storage)
    study = optuna.load_study(study_name=name, storage=storage)
    return [(trial.params, trial.value) for trial in study.trials]


@pytest.fixture(scope="module")
def versions(release, tmp_path_factory):
    """What the release, and then today's code, answered and left in one workspace."""
    home = tmp_path_factory.mktemp("released") / "home"
    home.mkdir()
    params = yaml.safe_load((release / "params.yaml").read_text())
    params["fields"]["max_D"] = 30_000
    for dataset in params["datasets"].values():
        dataset.update(max_D=30_000, interval=10_000, size=dataset["size"] and 1000)
    (home / "params.yaml").write_text(yaml.safe_dump(params))
    found = []
    for checkout, stage in ((release, "make"), (BUNDLED, "reuse")):
        shutil.rmtree(home / "reports", ignore_errors=True)
        given = answers(checkout, stage, home)
        found.append(SimpleNamespace(answers=given, files=stored_files(home), trials=trials(home)))
    return found


def leaves(value, path=""):
    if not isinstance(value, dict | list):
        return {path: value}
    items = value.items() if isinstance(value, dict) else enumerate(value)
    return {k: v for key, each in items for k, v in leaves(each, f"{path}/{key}").items()}


def test_public_names_commands_and_stored_models_give_the_same_answers(versions):
    old, new = (
        leaves({key: value for key, value in each.answers.items() if key not in GROWING})
        for each in versions
    )
    assert new == {
        path: pytest.approx(value, rel=1e-9, nan_ok=True) if isinstance(value, float) else value
        for path, value in old.items()
    }


def test_the_same_command_makes_the_same_run(versions):
    old, new = (each.answers for each in versions)
    assert old["params"].items() <= new["params"].items()
    assert {name: new["metrics"][name] for name in old["metrics"]} == pytest.approx(old["metrics"])


def test_data_and_results_are_reused_as_they_are(versions):
    old, new = (each.files for each in versions)
    assert {"fields", "datasets"} <= {path.parent.name for path in old}
    assert new.keys() == old.keys()
    assert [path for path in old if new[path] != old[path]] == []


def test_a_tuning_study_goes_on_where_it_stopped(versions):
    old, new = (each.trials for each in versions)
    assert (len(old), len(new)) == (2, 3)
    assert new[:2] == old


def test_the_report_has_every_table_that_it_had(versions):
    old, new = (set(each.answers["tables"]) for each in versions)
    assert "best_learners.tex" in old and old <= new
