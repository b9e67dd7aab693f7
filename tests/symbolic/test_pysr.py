import signal
import sys
from pathlib import Path
from unittest.mock import MagicMock

import numpy as np
import pytest

from quadlearn.errors import UserError
from quadlearn.learners.symbolic import SymbolicClassifier, pysr_engine
from quadlearn.learners.symbolic.engine import Search

pytest.importorskip("juliapkg")

HAS_JULIA = pysr_engine._julia_is_installed()
X = np.random.default_rng(0).uniform(1, 4, (200, 2))
HALL_OF_FAME = """Complexity,Loss,Equation
1,0.9,"1.5"
3,0.5,"x0 * -2.5e-7"
4,0.4,"x0 * Inf"
8,0.1,"mod(x1, 4.0) / sqrt(x0 ^ 1.2345678901234567)"
9,0.05,"-1.5 ^ x0"
10,0.04,"(x1 - (-2.5e-7 ^ x0)) - ((-2.0) ^ -3.0)"
"""
SEARCH = Search(pysr_engine.OPERATORS, 7, 16, 3, seconds=5.0, seed=1, threads=2)


@pytest.fixture
def pysr_without_julia(monkeypatch):
    """PySR's own Python code, up to the call into Julia and on from the file that Julia writes."""
    julia = MagicMock(AnyValue=type("AnyValue", (), {}), VectorValue=type("VectorValue", (), {}))
    julia.Main.SymbolicRegression.SearchUtilsModule.generate_run_id.return_value = "run"
    monkeypatch.setitem(sys.modules, "juliacall", julia)
    monkeypatch.setenv("PYTHON_JULIACALL_HANDLE_SIGNALS", "yes")  # as PySR sets it for Julia
    with pytest.warns(UserWarning, match="juliacall module already imported"):
        import pysr

    def write_results(regressor, *_, **__):
        with pysr.interrupt._external_stop_signal_context(regressor):
            julia.search()
        path = Path(regressor.get_equation_file())
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(HALL_OF_FAME)
        regressor.equations_ = regressor.get_hof()

    monkeypatch.setattr(pysr.PySRRegressor, "_run", write_results)
    monkeypatch.setattr(pysr.PySRRegressor, "_checkpoint", lambda _: None)
    yield julia
    for name in [name for name in sys.modules if name.partition(".")[0] == "pysr"]:
        del sys.modules[name]


@pytest.mark.skipif(HAS_JULIA, reason="the real search covers this")
@pytest.mark.filterwarnings("error::UserWarning", "error::FutureWarning")
def test_pysr_accepts_the_arguments_and_its_results_are_read(
    pysr_without_julia, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    formulas = pysr_engine.find_formulas(X, X[:, 0], SEARCH)
    assert list(map(str, formulas)) == [
        "1.5",
        "x0*(-2.5e-07)",
        "mod(x1,4)/sqrt(x0^1.2345678901234567)",
        "(-1.5)^x0",
        "x1 - (-2.5e-07)^x0 - (-2)^(-3)",
    ]
    assert formulas[3].evaluate({"x0": np.array([2.0])}) == 2.25
    assert list(tmp_path.iterdir()) == []


@pytest.mark.skipif(HAS_JULIA, reason="the stand-in cannot be loaded beside Julia")
def test_ctrl_c_in_a_search_ends_the_run_as_killed(pysr_without_julia, cli, runs, monkeypatch):
    pysr_without_julia.search.side_effect = lambda: signal.raise_signal(signal.SIGINT)
    monkeypatch.setattr(pysr_engine, "_julia_is_installed", lambda: True)
    monkeypatch.setattr("os._exit", sys.exit)
    result = cli("train", "features=row9", "model=pysr")
    assert "Interrupted" in result.refusal()
    assert [run.info.status for run in runs()] == ["KILLED"]
    assert pysr_without_julia.search.call_count == 1


@pytest.mark.skipif(HAS_JULIA, reason="Julia is installed")
def test_without_julia_the_run_stops_before_any_download(cli):
    refusal = cli("train", "features=row9", "model=pysr").refusal()
    assert "needs Julia" in refusal
    assert "model=operon" in refusal
    assert "pysr" not in sys.modules


def test_without_pysr_the_error_names_the_fix(monkeypatch):
    monkeypatch.setattr(pysr_engine, "find_spec", lambda _: None)
    with pytest.raises(UserError, match=r"pip install pysr.*model=operon"):
        SymbolicClassifier(engine="pysr").check_ready()


@pytest.mark.skipif(not HAS_JULIA, reason="needs Julia")
def test_a_real_search_finds_a_ratio():
    y = np.digitize(X[:, 0] / X[:, 1], [0.8, 1.25]) + 1
    model = SymbolicClassifier(
        engine="pysr", population_size=27, generations=5, restarts=2, random_state=0
    ).fit(X[:150], y[:150])
    assert set(model.formula_.names) == {"x0", "x1"}
    assert model.score(X[150:], y[150:]) >= 0.9
