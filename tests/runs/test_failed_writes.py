"""A write that fails names its file. /dev/full stands for a full disk."""

import resource
from contextlib import redirect_stdout
from pathlib import Path
from urllib.parse import urlparse

import pandas as pd
import pytest
from matplotlib.figure import Figure

from quadlearn import UserError
from quadlearn.commands.cli import main
from quadlearn.findings import Findings
from quadlearn.learners.tuning.study import SharedStudy
from quadlearn.runs.tracking.artifacts import save
from quadlearn.runs.tracking.runs import start_run

FULL = Path("/dev/full")
pytestmark = pytest.mark.skipif(not FULL.exists(), reason="this system has no /dev/full")


@pytest.mark.parametrize(
    ("name", "content"), [("a.tex", "text"), ("a.csv", pd.DataFrame([1])), ("a.png", Figure())]
)
def test_a_file_of_a_run_is_named(tmp_path, name, content):
    (tmp_path / name).symlink_to(FULL)
    with pytest.raises(UserError, match=f"Cannot write {tmp_path / name}: No space left"):
        save(content, tmp_path / name)


def test_its_copy_in_the_store_is_named(workspace, runs):
    refusal = pytest.raises(UserError, match=r"Cannot write \S*/artifacts/a.tex: .* writable")
    with refusal, start_run("d13", "full", {}) as run:
        (folder := Path(urlparse(run.artifact_uri).path)).parent.mkdir(parents=True)
        folder.touch()
        run.log(Findings(files={"a.tex": "text"}))
    assert runs()[0].info.status == "FAILED"


def test_a_database_that_cannot_grow_is_not_called_damaged(workspace, spawn):
    def forbid_growth():
        resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))

    (workspace / "t.csv").write_text("a\n1\n")
    process = spawn("describe", "dataset=table", "dataset.path=t.csv", preexec_fn=forbid_growth)
    assert process.communicate()[1].endswith("Free some space on its disk.\n")


def test_a_tuning_database_is_named(empty_home):
    shared = SharedStudy("a", None, "maximize", 2)
    (empty_home / "optuna.db-journal").mkdir()  # SQLite can then begin no write
    with pytest.raises(UserError, match=f"Optuna's database sqlite:///{empty_home}/optuna.db"):
        shared.claim()


@pytest.mark.parametrize("buffering", [1, -1])
def test_redirected_output_is_named(small_home, buffering):
    refusal = pytest.raises(SystemExit, match="Cannot write the command's output: No space left")
    with FULL.open("w", buffering) as full, redirect_stdout(full), refusal:
        main(["check", "h > 0", "--max", "100"])
