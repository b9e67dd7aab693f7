"""What was typed in a table's cell is what each command sees, or a note says otherwise."""

import json
import math
import re
from pathlib import Path

import mlflow
import numpy as np
import pandas as pd
import pytest

import quadlearn

TABLE = ("dataset=table", "dataset.path=t.csv")
QUICK = ("model=decision_tree", "split.folds=2")


@pytest.fixture(autouse=True)
def in_workspace(workspace, monkeypatch):
    monkeypatch.chdir(workspace)


@pytest.fixture
def check(cli):
    def run(content, claim, *flags):
        Path("t.csv").write_text(content)
        result = cli("check", claim, "--table", "t.csv", "--json", *flags)
        assert result.code == 0, result.err
        return json.loads(result.out)

    return run


@pytest.mark.parametrize(
    ("content", "claim", "counts"),
    [
        ("name,b\nS4,0\n#2T,2\nT,1\n#3T,3\n", "b <= 1", (4, 2, 0)),
        (f"a,b\n{2**61 + 1},{2**61}\n1/2,1/2\n", "a == b", (2, 1, 0)),
        (f"n,disc\n1,{10**25}\n2,\n3,5\n", "disc > 0", (3, 1, 1)),
        ("word\n0011\n011\n11\n", "word == '0011'", (3, 2, 0)),
        ("label\n16.1\n16.10\n16.2\n", "label != '16.10'", (3, 1, 0)),
        ("n,girth\n4,infinity\n3,3\n", "girth > 1000", (2, 1, 0)),
        ("n,girth\n4,infinity\n3,3\n", "isfinite(girth)", (2, 1, 0)),
    ],
)
def test_check_counts_every_row_as_it_was_typed(check, content, claim, counts):
    verdict = check(content, claim)
    assert (verdict["fields"], verdict["errors"], verdict["undefined"]) == counts


def test_a_tree_meets_a_condition_on_girth_and_a_gap_is_counted(check, cli):
    graphs = "graph,n,girth\npath,4,oo\ncycle,5,5\nblank,9,\nlost,,7\n"
    verdict = check(graphs, "n >= 5", "--where", "girth >= 5")
    assert [verdict[key] for key in ("fields", "errors", "undefined", "unjudged")] == [3, 2, 1, 1]
    printed = cli("check", "n >= 5", "--where", "girth >= 5", "--table", "t.csv").out
    counterexamples, undefined = printed.split("The first")[1:]
    assert "could not judge 1 row" in printed and "(1 error, 1 undefined)" in printed
    assert "path" in counterexamples and "lost" not in counterexamples and "lost" in undefined


def test_float32_is_read_as_the_digits_that_it_prints(cli):
    pd.DataFrame({"x": np.float32([0.1, 0.1])}).to_parquet("t.parquet")
    assert "100.0000%" in cli("check", "x <= 1/10", "--table", "t.parquet").out


def test_the_user_overrules_a_guess(check, cli):
    assert check("code,y\n1,1\n2,0\n", "code == '1'", "--text", "code")["errors"] == 1
    assert re.search("code +whole numbers", cli("describe", *TABLE).out)
    assert not re.search("code +whole", cli("describe", *TABLE, "dataset.text=[code]").out)


@pytest.mark.parametrize(
    "command",
    [("describe", *TABLE), ("discover", *TABLE, "target=y"), ("check", "y > 0", "--table=t.csv")],
)
def test_a_column_named_pi_is_mentioned(cli, command):
    Path("t.csv").write_text("m,pi,y\n" + "".join(f"{m},{m * m},{m % 3}\n" for m in range(30)))
    assert "not the column pi" in cli(*command).err


def test_long_integers_are_a_number_to_learn(cli):
    rows = "".join(f"{n},{math.comb(2 * n, n)}\n" for n in range(120))
    Path("t.csv").write_text("n,c\n" + rows)
    assert "Use log(c)" in cli("train", *TABLE, "target=c", *QUICK).refusal()
    assert "r2" in cli("train", *TABLE, "target=c", "dataset.where=n<60", *QUICK).out
    assert quadlearn.train(*TABLE, "target=log(c)", *QUICK).metrics["test_r2"] > 0.9


def test_a_running_number_among_the_default_features_draws_a_warning(cli):
    random = np.random.default_rng(0)
    census = {"id": range(1, 101), "volume": np.sort(random.random(100)), "x": random.random(100)}
    pd.DataFrame(census).to_csv("t.csv", index=False)
    assert "id only numbers the rows" in cli("train", *TABLE, "target=volume", *QUICK).err
    assert not cli("train", *TABLE, "target=volume", "dataset.id=id", *QUICK).err


def test_a_filter_on_the_target_alone_draws_no_warning(cli):
    pd.DataFrame({"rank": np.arange(90) % 3, "x": np.arange(90) / 7}).to_csv("t.csv", index=False)
    asked = ("train", *TABLE, "target=rank", *QUICK)
    assert not cli(*asked, "dataset.where=rank<2").err
    assert "how the rows were chosen" in cli(*asked, "dataset.where=rank<x").err


@pytest.mark.parametrize("names", ["\u03b1\u03b2", "\u7532\u4e59"])
def test_predict_finds_columns_by_their_headers_in_any_script(cli, names):
    values = np.random.default_rng(0).integers(0, 9, (200, 2))
    frame = pd.DataFrame(values, columns=[*names]).assign(y=values[:, 0] // 5)
    frame.to_csv("t.csv", index=False)
    frame.iloc[:, ::-1].to_csv("swapped.csv", index=False)
    assert cli("train", *TABLE, "target=y", *QUICK).code == 0
    result = cli("predict", "latest", "--table", "swapped.csv", "--out", "out.csv")
    assert result.code == 0, result.err
    assert pd.read_csv("out.csv")["predicted"].tolist() == frame["y"].tolist()


def test_a_target_by_its_old_name_is_no_feature(cli):
    values = np.random.default_rng(0).integers(0, 2, (200, 2))
    pd.DataFrame(values, columns=["x", "\u03b1"]).to_csv("t.csv", index=False)
    assert quadlearn.train(*TABLE, "target=column2", *QUICK).metrics["test_accuracy"] < 0.7


def test_a_model_reads_the_frame_that_it_learnt(runs):
    random = np.random.default_rng(0)
    frame = pd.DataFrame(
        {
            "torsion": [[[2, 4], [24], []][at] for at in random.integers(0, 3, 400)],
            "is_odd": random.random(400) < 0.5,
            "band": pd.cut(random.random(400), 2),
            "\u03b1": random.integers(0, 2, 400),
        },
        index=pd.Index([f"k{at}" for at in range(400)], name="knot"),
    )
    parts = [frame["torsion"].map(len), frame["is_odd"], frame["band"].cat.codes, frame["\u03b1"]]
    frame["y"] = np.sum(parts, axis=0)
    result = quadlearn.train("target=y", "model=random_forest", "split.folds=2", table=frame)
    assert result.metrics["test_accuracy"] == 1
    assert result.model.predict(frame).tolist() == frame["y"].tolist()
    (saved,) = Path().rglob("MLmodel")
    loaded = mlflow.pyfunc.load_model(str(saved.parent))
    named = frame.rename(columns={"\u03b1": "alpha"})
    assert loaded.predict(named).tolist() == frame["y"].tolist()


@pytest.mark.parametrize(
    "command",
    [
        ("train", "target=is_tree", *QUICK),
        ("train", "target=is_tree", "model=logistic", "split.folds=2"),
        ("train", "target=girth", *QUICK),
        ("describe",),
        ("pca", "target=is_tree"),
        ("discover", "target=n"),
        ("trend", "target=girth", "dataset.order=n"),
    ],
)
def test_infinity_stops_no_command(cli, command):
    n = np.arange(3, 2003)
    girth = np.where(n % 3, 3 + n % 7, np.inf)
    columns = {"n": n, "girth": girth, "degree": n % 11, "is_tree": n % 3 == 0}
    pd.DataFrame(columns).to_csv("t.csv", index=False)
    result = cli(*command, *TABLE)
    assert result.code == 0, result.err
    assert "nan" not in result.out
    assert ("where girth is infinite" in result.err) == ("target=girth" in command)


def test_a_range_past_a_twists_limit_is_refused_before_any_work(cli):
    assert "beyond 10^12" in cli("check", "h_plus2 > 0", "--max", "1e12").refusal()


def test_l1_alone_does_not_give_the_class_number_away(cli):
    asked = ("train", "dataset=imaginary", "target=log(h)", *QUICK)
    assert "by definition" not in cli(*asked, "features.columns=[L1]").err
    assert "by definition" in cli(*asked, "features.columns=[L1,D]").err
