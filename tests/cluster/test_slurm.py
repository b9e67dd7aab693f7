import pytest
from hydra.types import RunMode

from quadlearn.launching.composition import hydra_session

pytestmark = pytest.mark.cluster


def test_the_slurm_config_composes(workspace):
    with hydra_session("train") as session:
        config = session.compose(["hydra/launcher=slurm"], RunMode.MULTIRUN)
        assert config.hydra.launcher._target_.endswith("SlurmLauncher")
        assert config.hydra.launcher.submitit_folder == f"{workspace}/.submitit/%j"


def test_a_sweep_through_submitit(spawn, runs):
    jobs = ("model=loglinear", "split.folds=2", "seed=0,1")
    process = spawn("train", "-m", "hydra/launcher=slurm_local", *jobs)
    out, error = process.communicate()
    assert process.returncode == 0, error
    assert [run.info.status for run in runs()] == ["FINISHED"] * 2
    assert out.splitlines()[-1].split()[:3] == ["row9", "loglinear", "2"]
