"""Sweeps on a real Slurm, with MLflow and Optuna on a real PostgreSQL."""

import os
import subprocess
from urllib.parse import urlsplit

import optuna
import psutil
import pytest
from mlflow import MlflowClient
from optuna.trial import TrialState

pytestmark = pytest.mark.cluster
ON_SLURM = ("train", "-m", "hydra/launcher=slurm", "hydra.launcher.cpus_per_task=1")
QUICK = ("model=loglinear", "split.folds=2")
HELD = """
import time
from pathlib import Path
from sklearn.dummy import DummyClassifier

class Held(DummyClassifier):
    def fit(self, X, y):
        while Path("hold").exists():
            time.sleep(0.2)
        return super().fit(X, y)
"""


@pytest.fixture
def shared_runs(postgres, small_home, monkeypatch):
    """Call it for the runs of one status in PostgreSQL, once a command has made the tables."""
    monkeypatch.setenv("MLFLOW_TRACKING_URI", postgres)

    def runs(status):
        client = MlflowClient(postgres)
        experiments = [each.experiment_id for each in client.search_experiments()]
        return client.search_runs(experiments, f"attributes.status = '{status}'")

    return runs


def finish(process, code=0):
    out, error = process.communicate(timeout=500)
    assert process.returncode == code, error
    return out, error


def files_with(secret, folder):
    files = [path for path in folder.rglob("*") if path.is_file()]
    assert any(path.name.endswith("submitted.pkl") for path in files)
    return [path for path in files if secret.encode() in path.read_bytes()]


def test_a_sweep_outlives_its_lost_jobs(slurm, shared_runs, spawn, small_home, wait_for):
    (small_home / "held.py").write_text(HELD)
    (small_home / "hold").touch()
    sweep = (*ON_SLURM, "model=baseline", "model._target_=held.Held", "split.folds=2", "seed=0,1,2")
    process = spawn(*sweep)
    submitted = process.stderr.readline()
    assert submitted.startswith("Submitted as job"), submitted

    def workers():
        started = [run.data for run in shared_runs("RUNNING") if "seed" in run.data.params]
        pids = {run.params["seed"]: int(run.tags["process"].split()[1]) for run in started}
        return len(pids) == 3 and {seed: psutil.Process(pid) for seed, pid in pids.items()}

    by_seed = wait_for(workers)
    subprocess.run(["scancel", f"{by_seed['0'].environ()['SLURM_ARRAY_JOB_ID']}_0"], check=True)
    by_seed["1"].kill()  # as when a node runs out of memory
    wait_for(lambda: not by_seed["0"].is_running(), seconds=25)  # Slurm would kill it after 30
    (small_home / "hold").unlink()
    out, error = finish(process, code=1)
    assert error.splitlines()[-1].startswith("2 of 3 jobs failed")
    assert "sacct" not in error and "accounting" not in error
    assert out.split("\n\n")[-2].splitlines()[-1].split()[:3] == ["row9", "baseline", "1"]
    assert [run.data.params["seed"] for run in shared_runs("FINISHED")] == ["2"]
    assert len(shared_runs("KILLED")) == 2

    finish(spawn(*sweep, "skip_finished=true"))
    assert sorted(run.data.params["seed"] for run in shared_runs("FINISHED")) == ["0", "1", "2"]


def test_four_workers_tune_one_study(slurm, postgres, shared_runs, spawn, small_home):
    tuned = ("tune=optuna", "tune.trials=8", "tune.folds=2", f"tune.storage='{postgres}'")
    screen = finish(spawn(*ON_SLURM, *QUICK, *tuned, "tune.worker=range(4)"))
    study = optuna.load_study(study_name=None, storage=f"{postgres}?options=-csearch_path=optuna")
    assert len(study.get_trials(states=[TrialState.COMPLETE, TrialState.PRUNED])) == 8
    runs = [run.data for status in ("FINISHED", "KILLED") for run in shared_runs(status)]
    assert sum("trial_state" in run.tags for run in runs) == 8
    best = [float(run.params["best.C"]) for run in runs if "best.C" in run.params]
    assert best == [study.best_params["C"]] * 4
    assert '"predicted"' in finish(spawn("predict", "latest", 229, "--json"))[0]

    password = urlsplit(postgres).password
    assert password not in str([screen, [(run.params, run.tags) for run in runs]])
    assert not files_with(password, small_home)


def test_slurms_refusal_is_one_line(slurm, cli, workspace):
    assert "invalid partition" in cli(*ON_SLURM, "hydra.launcher.partition=gpu").refusal().lower()


def test_a_job_without_the_drivers_settings_records_nowhere_else(slurm, spawn, runs, workspace):
    shared = {"MLFLOW_TRACKING_URI": f"sqlite:///{workspace}/mlflow.db"}
    forgetful = "hydra.launcher.setup=['unset MLFLOW_TRACKING_URI']"
    _, error = finish(spawn(*ON_SLURM, *QUICK, forgetful, env=os.environ | shared), code=1)
    assert "did not get MLFLOW_TRACKING_URI" in error
    assert not runs()


def test_a_rehearsal_without_slurm(spawn, runs, workspace):
    token = {"MLFLOW_TRACKING_TOKEN": "open sesame"}
    sweep = ("train", "-m", "hydra/launcher=slurm_local", *QUICK, "seed=0,1")
    out, _ = finish(spawn(*sweep, env=os.environ | token))
    assert [run.info.status for run in runs()] == ["FINISHED"] * 2
    assert out.split("\n\n")[-2].splitlines()[-1].split()[:3] == ["row9", "loglinear", "2"]
    assert not files_with("open sesame", workspace)
