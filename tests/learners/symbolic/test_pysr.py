"""The adapter without Julia: against the locked PySR's Python side, and against a stand-in."""

import signal
import sys
from pathlib import Path
from unittest.mock import MagicMock

import numpy as np
import psutil
import pytest
from sklearn.utils import validation

from quadlearn.errors import UserError
from quadlearn.learners.symbolic import SymbolicClassifier, pysr_engine, pysr_worker
from quadlearn.learners.symbolic.engine import Restart

juliapkg = pytest.importorskip("juliapkg")

X = np.random.default_rng(0).uniform(1, 4, (200, 2))
HALL_OF_FAME = """Complexity,Loss,Equation
1,0.9,"1.5"
3,0.5,"x0 * -2.5e-7"
4,0.4,"x0 * Inf"
8,0.1,"mod(x1, 4.0) / sqrt(x0 ^ 1.2345678901234567)"
9,0.05,"-1.5 ^ x0"
10,0.04,"(x1 - (-2.5e-7 ^ x0)) - ((-2.0) ^ -3.0)"
"""
STAND_IN = """
import os, signal, time
signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT, signal.SIGTERM])
print("Precompiling", flush=True)
print(os.getpid(), file=open(__file__ + ".pid", "w"), flush=True)
{on_import}
class PySRRegressor:
    def __init__(self, **arguments): pass
    def fit(self, X, y, variable_names):
        {fit}
        return self
"""
SEARCH = Restart(pysr_engine.OPERATORS, 7, 16, 3, seconds=5.0, seed=1, threads=2)


@pytest.fixture
def pysr_without_julia(monkeypatch):
    """PySR's own Python code, up to the call into Julia and on from the file that Julia writes."""
    julia = MagicMock(AnyValue=type("AnyValue", (), {}), VectorValue=type("VectorValue", (), {}))
    julia.Main.SymbolicRegression.SearchUtilsModule.generate_run_id.return_value = "run"
    monkeypatch.setitem(sys.modules, "juliacall", julia)
    monkeypatch.setenv("PYTHON_JULIACALL_HANDLE_SIGNALS", "yes")  # as PySR sets it for Julia
    # Importing PySR switches this check off, which must not outlast the test.
    monkeypatch.setattr(validation, "_ensure_no_complex_data", validation._ensure_no_complex_data)
    with pytest.warns(UserWarning, match="juliacall module already imported"):
        import pysr

    def write_results(regressor, *_, **__):
        path = Path(regressor.get_equation_file())
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(HALL_OF_FAME)
        regressor.equations_ = regressor.get_hof()

    monkeypatch.setattr(pysr.PySRRegressor, "_run", write_results)
    monkeypatch.setattr(pysr.PySRRegressor, "_checkpoint", lambda _: None)
    yield
    for name in [name for name in sys.modules if name.partition(".")[0] == "pysr"]:
        del sys.modules[name]


@pytest.fixture
def stand_in(tmp_path, monkeypatch):
    """Call it with the body of a `fit`. Like Julia, it blocks signals and prints."""

    def install(fit, on_import=""):
        (tmp_path / "pysr.py").write_text(STAND_IN.format(fit=fit, on_import=on_import))

    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    monkeypatch.setattr(pysr_engine, "_julia_is_installed", lambda: True)
    yield install
    if pysr_engine._worker.cache_info().currsize:
        pysr_engine._worker().stop()


@pytest.mark.filterwarnings("error::UserWarning", "error::FutureWarning")
def test_pysr_accepts_the_arguments_and_its_results_are_read(pysr_without_julia, tmp_path):
    names, arguments = ["x0", "x1"], pysr_engine.arguments(SEARCH)
    arguments["output_directory"] = str(tmp_path)
    equations = pysr_worker.find_equations(X, X[:, 0], names, arguments)
    formulas = pysr_engine.read_equations(equations, names)
    assert list(map(str, formulas)) == [
        "1.5",
        "x0*(-2.5e-07)",
        "mod(x1,4)/sqrt(x0^1.2345678901234567)",
        "(-1.5)^x0",
        "x1 - (-2.5e-07)^x0 - (-2)^(-3)",
    ]
    assert formulas[3].evaluate({"x0": np.array([2.0])}) == 2.25


def test_one_process_serves_every_search(stand_in):
    stand_in("self.equations_ = {'equation': [f'{variable_names[1]} + {os.getpid()}']}")
    (first,), (second,) = (pysr_engine.find_formulas(X, X[:, 0], SEARCH) for _ in range(2))
    assert first == second
    assert first.names == ("x1",)


@pytest.mark.parametrize(
    ("number", "when"), [(signal.SIGINT, "fit"), (signal.SIGTERM, "fit"), (signal.SIGINT, "import")]
)
def test_a_signal_ends_julia_and_the_run(stand_in, cli, runs, tmp_path, monkeypatch, number, when):
    interrupt = f"os.kill(os.getppid(), {number}); time.sleep(600)"
    stand_in(interrupt, on_import=interrupt if when == "import" else "")
    monkeypatch.setattr("os._exit", sys.exit)
    assert "Interrupted" in cli("train", "features=row9", "model=pysr").refusal()
    assert [run.info.status for run in runs()] == ["KILLED"] * (when == "fit")
    assert not psutil.pid_exists(int((tmp_path / "pysr.py.pid").read_text()))


@pytest.mark.parametrize(
    ("failure", "message"),
    [
        ('raise OSError("libssl.so.3: version `OPENSSL_3.2.0\' not found")', "same conda env"),
        ("raise RuntimeError('no such package')", "RuntimeError: no such package"),
        ("os.kill(os.getpid(), 9)", "its process was ended"),
    ],
)
def test_a_failure_of_julia_gets_one_line(stand_in, failure, message):
    stand_in("pass", on_import=failure)
    with pytest.raises(UserError, match=message):
        SymbolicClassifier(engine="pysr").check_ready()


def test_a_julia_without_packages_stops_the_run_before_any_download(cli, tmp_path, monkeypatch):
    (julia := tmp_path / "julia").write_text("#!/bin/sh\necho julia version 1.11.0")
    julia.chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path), prepend=":")
    monkeypatch.delenv("PYTHON_JULIACALL_EXE", raising=False)
    for key in ("project", "meta"):
        monkeypatch.setitem(juliapkg.state.STATE, key, str(tmp_path / key))
    monkeypatch.setattr(pysr_engine, "_Worker", lambda: pytest.fail("PySR was started"))
    refusal = cli("train", "features=row9", "model=pysr").refusal()
    assert "needs Julia and its packages" in refusal
    assert "model=operon" in refusal


def test_without_pysr_the_error_names_the_fix(monkeypatch):
    monkeypatch.setattr(pysr_engine, "find_spec", lambda _: None)
    with pytest.raises(UserError, match=r"pip install pysr.*model=operon"):
        SymbolicClassifier(engine="pysr").check_ready()
