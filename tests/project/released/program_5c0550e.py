"""What 5c0550e added: plain tables and their models, `relations.csv`, `trend`, related fields."""

import json
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import program_20cd892 as first
import program_5091d01 as third
from program_20cd892 import as_json, command
from program_5091d01 import QUICK, files_of, keys_in, names_in, recorded_runs

import quadlearn

TABLE = "dataset=table dataset.path=objects.csv"
# numpy writes its header as a comment, so this release knew these columns only by their places.
SAVED = "dataset=table dataset.path=saved.txt"
REPEATED = [
    f"{TABLE} target=kind model=logistic",
    f"{TABLE} target=volume dataset.order=size model=loglinear",
    f"{SAVED} target=column3 features.columns=[column1,column2] model=loglinear",
]
RUNS = [
    *REPEATED,
    f"{SAVED} target=column3 model=loglinear",  # a new run would call its features a and b
    f"{TABLE} target=kind model=lightgbm model.max_rounds=10",
    # The release took these for numbers, or for gaps, and its models must go on doing so.
    "dataset=table dataset.path=odd.csv target=y model=loglinear",
    "dataset=every_h target=norm features.columns=[h_minus1,rank3_minus3,p1] model=decision_tree",
]
TUNING = f"train {TABLE} target=kind {QUICK} model=decision_tree tune=optuna tune.folds=2"
RELATED = ["h_plus2", "rank3_minus3", "h_of_p1", "padic_R_mod5", "hirzebruch_sum", "zeta5_mod7"]
TRENDS = ["dataset=imaginary 'target=3^rank3'", f"{TABLE} dataset.order=size target=a"]


def objects():
    random, n = np.random.default_rng(0), np.arange(600)
    a, b = random.integers(1, 40, (2, len(n)))
    return pd.DataFrame(
        {
            "name": [f"{each}a" for each in n],
            "size": 10 + 3 * n,
            "a": a,
            "b": b,
            "product": a * b + 1,
            "gappy": np.where(n % 50 == 3, np.nan, n % 7),
            "simple": a % 3 == 0,
            "torsion": random.choice(["[]", "[2]", "[2,4]"], len(n)),
            "my ratio": [f"{x}/4" for x in b],
            "volume": (a + random.random(len(n))).round(6),
            "kind": np.where(a + b > 40, "large", "small"),
        }
    )


def make():
    (table := objects()).to_csv("objects.csv", index=False)
    np.savetxt("saved.txt", table[["a", "b", "product"]], "%d", header="a b product")
    odd = {
        "code": [f"{each:03}" for each in table["a"]],
        "girth": table["b"].where(table["b"] > 3, np.inf),
        "\N{GREEK SMALL LETTER ALPHA}": table["size"] % 11,
    }
    pd.DataFrame(odd | {"y": table["volume"]}).to_csv("odd.csv", index=False)
    command("data fields")
    for run in RUNS:
        command(f"train {QUICK} {run}")
    command(f"{TUNING} tune.trials=2")
    command("trend experiment=trends --fast")


def stored_model(run):
    import mlflow

    model = mlflow.pyfunc.load_model(f"runs:/{run.info.run_id}/model")
    names = model.metadata.signature.inputs.input_names()
    if not (path := run.data.params.get("dataset.path")):
        X, _ = quadlearn.load("every_h", names)
        return [model.predict(X[:50]), as_json(f"predict {run.info.run_id} 145 205")]
    return as_json(f"predict {run.info.run_id} --table {path}")


def ask():
    found = quadlearn.discover("target=product", "dataset.order=size", table=objects())
    claim, where = found.relations.query("status == 'confirmed' and form == 'identity'").iloc[0][
        ["claim", "where"]
    ]
    verdict = json.loads(command(f"check '{claim}' --where '{where}' --table objects.csv --json"))
    assert (verdict["fields"], verdict["errors"]) == (600, 0)
    for trend in TRENDS:
        command(f"trend {trend}")
    command(f"describe {TABLE}")
    command("report")
    trends = recorded_runs("trend")[-len(TRENDS) :]
    runs = {"discover": recorded_runs("discover")[-1], "describe": recorded_runs("describe")[-1]}
    return {
        "stored models": [*map(stored_model, recorded_runs("train")[: len(RUNS)])],
        **as_json(
            "check 'gappy < 6' --table objects.csv",
            "check 'torsion == [2, 4] or my_ratio > 1' --table objects.csv",
            "check 'column3 > column1*column2' --table saved.txt",
            "check 'c > 1' --table objects.csv --rename 5:c",
            "check 'a + b' --table objects.csv --target 'kind == \"large\"' --threshold 40.5",
            "check 'rank3 <= rank3_minus3' --max 3000",
        ),
        "related fields": quadlearn.load("every_h", RELATED)[0].head(100),
        "trends": [pd.read_csv(files_of(run) / "trend.csv")[["fields", "mean"]] for run in trends],
        "tables": sorted(path.name for path in Path("reports/tables").iterdir()),
        "parameters": third.parameters(),
        "names": {
            **{name: names_in(run) for name, run in (runs | {"trend": trends[0]}).items()},
            "JSON": {"check": keys_in(verdict)},
            "Discovered": {"metrics": [*found.metrics], "relations": [*found.relations]},
        },
    }


def go_on():
    command(f"{TUNING} tune.trials=3")
    for run in REPEATED:
        command(f"train {QUICK} {run}")


if __name__ == "__main__":
    stage, output = sys.argv[1:]
    if stage == "make":
        make()
    answers = {"source": quadlearn.__file__} | ask()
    if stage == "reuse":
        go_on()
    runs = [run.data for run in recorded_runs("train")]
    answers["recorded"] = [{"params": run.params, "metrics": run.metrics} for run in runs]
    Path(output).write_text(json.dumps(first.plain(answers)))
