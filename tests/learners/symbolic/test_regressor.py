import json
from pathlib import Path
from urllib.parse import urlparse

import numpy as np
import pandas as pd
import pytest
from sklearn.utils.estimator_checks import check_estimator

from quadlearn.arithmetic import tabulate
from quadlearn.checks.formulas import measure_deviations
from quadlearn.data import compute_features
from quadlearn.formulas import parse
from quadlearn.formulas.tidy_numbers import NumberTidier
from quadlearn.learners.symbolic import SymbolicRegressor
from quadlearn.learners.symbolic.base import build_front, choose

QUICK = {"population_size": 100, "generations": 15, "search_rows": 100, "max_length": 12}
GIVEN = ["train", "dataset=every_h", "target=R", "features.columns=[D,h,L1]", "model=formula"]
X, Y, NOISE = np.random.default_rng(0).uniform(1, 9, (3, 500))


def chosen(raw, target):
    tidier = NumberTidier({"x": X, "y": Y}, target)
    return str(choose(build_front([parse(raw)], tidier, {}, 30), tidier).formula)


@pytest.mark.studies
def test_the_estimator_contract():
    pytest.importorskip("pyoperon")
    small = {"population_size": 30, "generations": 3, "restarts": 1, "max_length": 7}
    check_estimator(SymbolicRegressor(**small, operators=("add", "mul"), max_size=9), on_skip=None)


@pytest.mark.parametrize(
    ("kind", "target", "features", "formula"),
    [
        ("imaginary", "h", ["D", "L1"], "sqrt(-D)*L1/pi"),
        pytest.param(
            "real", "log(R)", ["D", "h", "L1"], "log(sqrt(D)*L1/(2*h))", marks=pytest.mark.studies
        ),
    ],
)
def test_finds_the_class_number_formula(kind, target, features, formula):
    pytest.importorskip("pyoperon")
    fields = pd.DataFrame(tabulate(5, 2000, kind))
    model = SymbolicRegressor(**QUICK, restarts=3, random_state=0)
    model.fit(compute_features(fields, features), parse(target).evaluate(fields))
    assert str(model.formula_) == formula


@pytest.mark.parametrize(
    ("raw", "exact"),
    [
        ("exp(0.49*log(x) - 1.02*log(y)) + 0.01*sin(x)", "sqrt(x)/(2*y)"),
        ("x^0.52*y", "x^0.51*y"),
        ("x + 0.01", "0.501*x"),
        ("x*y/7", "3 - 2*x*y"),
        ("0.51*log(x) - log(y) + 1", "log(sqrt(x)/(2*y))"),
        ("x/y", "1e-12*x/y"),
    ],
)
def test_an_exact_formula_keeps_its_constants(raw, exact):
    assert chosen(raw, parse(exact).evaluate({"x": X, "y": Y})) == exact


@pytest.mark.parametrize(("noise", "formula"), [(0.002, "x*y/2"), (0.0001, "0.504*x*y")])
def test_a_constant_is_rounded_only_if_the_scatter_allows(noise, formula):
    assert chosen("x*y", 0.504 * X * Y * (1 + noise * (NOISE - 5))) == formula


def test_noise_gets_a_constant():
    assert chosen("x*y + sin(x)", NOISE) == "5"


def test_zeros_and_undefined_values_have_no_relative_error():
    table = pd.DataFrame({"D": [5, 8, 12, 13], "label": [0, -2, 4, 1], "value": [7, -3, 5, np.nan]})
    deviations = measure_deviations([(None, table[:1]), (None, table[1:])], 1, "field")
    assert deviations.worst["D"].tolist() == [8]
    assert str(deviations) == (
        "largest relative error 50% (at D=8), mean 37.5%, over 2 fields; left out: 1 with "
        "true value 0, 1 undefined; largest absolute error 7"
    )
    assert "no relative error" in str(measure_deviations([(None, table[3:])], 1, "field"))


def test_a_run_measures_its_formula_on_all_fields(cli, runs):
    # 1% too large, and undefined where h = 3.
    cli(*GIVEN, "dataset.size=300", "model.formula='1.01*sqrt(D)*L1/(2*h) + 0/(h - 3)'")
    (run,) = runs()
    metrics, h = run.data.metrics, tabulate(1, 30_000)["h"]
    assert (metrics["all_fields"], metrics["all_fields_undefined"]) == (len(h), (h == 3).sum())
    assert metrics["all_fields_max_relative_error"] == pytest.approx(0.01)
    assert metrics["test_undefined"] > 0
    folder = Path(urlparse(run.info.artifact_uri).path) / "formula"
    assert pd.read_csv(folder / "front.csv")["chosen"].tolist() == [True]
    assert len(pd.read_csv(folder / "worst_fields.csv")) == 1000

    result = cli("predict", "latest", 5, 229, "--json")
    assert json.loads(result.out)[0]["predicted"] == pytest.approx(1.01 * 0.4812118)
    assert "the prediction is the training mean: D=229." in result.err


def test_a_number_takes_no_threshold(cli, workspace):
    assert "has no threshold" in cli(*GIVEN, "model.threshold=1.5").refusal()
