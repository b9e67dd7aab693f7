import re

import numpy as np
import pandas as pd
import pytest

from quadlearn.commands.sources import survey_of
from quadlearn.data.question import Question
from quadlearn.quadratic.source import QuadraticFields
from quadlearn.quadratic.storage import shards
from quadlearn.survey.trend import examine_trend

pytestmark = pytest.mark.usefixtures("small_home")


def question(target, **keys):
    return Question(QuadraticFields("fields", **{"max_D": 30_000} | keys), target)


def kept(run, name):
    return pd.read_csv(f"{run.info.artifact_uri.removeprefix('file://')}/{name}")


@pytest.mark.parametrize(("dataset", "total"), [("imaginary", 54_676), ("every_h", 37_034)])
def test_every_field_is_summed_whatever_the_sample(cli, runs, workspace, dataset, total):
    command = ["trend", f"dataset={dataset}", "dataset.max_D=1e5", "target=3^rank3", "exponent=1/6"]
    out = cli(*command).out
    (run,) = runs()
    table, metrics = kept(run, "trend.csv"), run.data.metrics
    assert list(table) == ["low", "high", "fields", "mean", "stderr"]
    assert table["high"].tolist()[:-1] == [4096, 8192, 16384, 32768, 65536]
    assert table["fields"] @ table["mean"] == pytest.approx(total) == metrics["sum"]
    assert metrics["limit_low"] < metrics["predicted"] < metrics["limit_high"]
    assert "Davenport and Heilbronn" in out
    assert not list(workspace.glob("data/**/datasets"))
    assert "Skipped" in cli(*command, "skip_finished=true").out


def test_shards_pool_to_the_means_and_errors_of_all_rows(all_fields, monkeypatch):
    monkeypatch.setattr(shards, "SHARD_WIDTH", 7000)
    findings, _ = examine_trend(question("10^9 + R", where="n_d == 2"))
    fields = all_fields[all_fields["n_d"] == 2]
    assert findings.metrics["rows"] == len(fields)
    for row in findings.table("trend.csv").itertuples():
        R = fields["R"][fields["D"].between(row.low, row.high, "right")]
        assert (row.fields, row.mean - 1e9, row.stderr) == pytest.approx(
            (len(R), R.mean(), R.sem()), rel=1e-6
        )


@pytest.mark.parametrize(
    ("target", "verdict", "limit", "exponent"),
    [
        ("2 + 1/sqrt(D)", "converges", 2, 0.5),
        ("mod(D,4) == 1", "flat", 2 / 3, None),
        ("h > 1000", "constant", 0, None),
        ("R", "unbounded", None, None),
        ("D == 20001", "too few", None, None),
    ],
)
def test_verdicts(target, verdict, limit, exponent):
    findings, text = examine_trend(question(target))
    assert findings.tags["verdict"] == verdict
    assert ("do not tell the limit" in text) == (limit is None)
    assert "{" not in text
    for name, truth in {"limit": limit, "exponent": exponent}.items():
        assert (name in findings.metrics) == (truth is not None)
        if truth is not None:
            assert findings.metrics[f"{name}_low"] <= truth <= findings.metrics[f"{name}_high"]


@pytest.mark.parametrize(
    ("target", "keys", "limit"),
    [
        ("mod(h,3) == 0", {}, 0.159811),
        ("mod(h,15) != 0", {"kind": "imaginary"}, 1 - 0.439874 * 0.239667),
        ("5^rank5", {"where": "mod(D,3) == 0 and a2 == 1"}, 6 / 5),
        ("9^rank3", {"kind": "imaginary", "where": "n_d == 1"}, 6),
        ("rank4 == 0", {"kind": "imaginary"}, 0.288788),
        ("2^rank4", {"where": "mod(D,4) == 1"}, 3 / 2),
        ("h == 1", {"where": "n_d == 1"}, 0.754458),
        ("h == 1", {}, None),
        ("rank4 == 0", {"where": "n_d == 2"}, None),
        ("3^rank3", {"classes": (1, 3)}, None),
        ("3^rank3", {"where": "mod(h_minus3,3) == 0"}, None),
        ("3^rank3", {"where": "R < 10"}, None),
        ("3^(rank3^2 + rank3)", {}, None),
        ("1/rank3", {}, None),
        ("mod(h,9) == 0", {}, None),
        ("mod(h,2) == 0", {}, None),
        ("rank9", {}, None),
        ("rank3*D", {}, None),
    ],
)
def test_theory_predicts_only_where_it_applies(target, keys, limit):
    prediction = survey_of(question(target, **keys)).predicted_limit()
    assert (prediction and prediction.limit) == pytest.approx(limit, abs=1e-6)


def test_a_sweep_draws_its_families_together(cli, workspace):
    families = "dataset.where=mod(D,3) == 0,mod(D,3) == 1"
    out = cli("trend", "-m", "dataset=imaginary", families, "target=mod(h,3) == 0").out
    (plot,) = workspace.glob("sweeps/*.png")
    assert f"Plot: {plot}" in out


@pytest.mark.parametrize(
    ("override", "words"),
    [
        ("exponent=-1", "such as 0.5 or 1/6"),
        ("exponent=1/0", "such as 0.5 or 1/6"),
        ("target=class_group", "is text"),
        ("target=exp(D/100)", "logarithm"),
        ("dataset.where=h > 1000", "Loosen dataset.where"),
    ],
)
def test_refusals(cli, workspace, override, words):
    assert words in cli("trend", "dataset=every_h", override).refusal()


def test_a_table_goes_by_its_order(cli, runs, workspace, monkeypatch):
    monkeypatch.chdir(workspace)
    random = np.random.default_rng(0)
    weight = np.concatenate([[-1, 0], 2 ** random.uniform(-4, 4, 4000)])
    y = 5 + 1 / np.sqrt(weight.clip(0.01)) + random.normal(0, 0.2, len(weight))
    y[-7:] = np.nan
    pd.DataFrame({"weight": weight, "y": y}).to_csv("t.csv", index=False)
    command = ["trend", "dataset=table", "dataset.path=t.csv"]
    assert "dataset.order" in cli(*command, "target=y").refusal()
    assert "target=" in cli(*command, "dataset.order=weight").refusal()

    result = cli(*command, "target=y", "dataset.order=weight", "dataset.size=50")
    (run,) = runs()
    metrics = run.data.metrics
    assert metrics["limit_low"] < 5 < metrics["limit_high"]
    assert metrics["exponent_low"] < 0.5 < metrics["exponent_high"]
    assert kept(run, "trend.csv")["fields"].sum() == 4002 - 7
    assert run.data.tags["note"] == result.err.strip() == "Left out 7 rows without y."
    assert not re.search(r"field|\bD\b", result.out.partition("Files:")[0])


def test_copies_do_not_narrow_an_interval(cli, runs, workspace, monkeypatch):
    monkeypatch.chdir(workspace)
    random = np.random.default_rng(0)
    table = pd.DataFrame({"n": np.arange(1, 2049), "y": random.normal(size=2048)})
    for times in 1, 25:
        pd.concat([table] * times).to_csv("t.csv", index=False)
        result = cli("trend", "dataset=table", "dataset.path=t.csv", "target=y", "dataset.order=n")
        assert ("Repeats of earlier rows: 49,152" in result.err) == (times > 1)
    once, copied = (kept(run, "trend.csv") for run in runs())
    assert copied["fields"].tolist() == (25 * once["fields"]).tolist()
    np.testing.assert_allclose(copied[["mean", "stderr"]], once[["mean", "stderr"]])
