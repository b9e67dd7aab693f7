"""The paper's job in mljar-supervised, on train.csv and test.csv. training.py runs this."""

import tempfile
from pathlib import Path

import pandas as pd
from supervised import AutoML

train, test = pd.read_csv("train.csv"), pd.read_csv("test.csv")
with tempfile.TemporaryDirectory() as results:
    automl = AutoML(
        results_path=results,
        algorithms=["LightGBM"],
        validation_strategy={"validation_type": "kfold", "k_folds": 10, "stratify": True},
        explain_level=1,
        train_ensemble=False,
    )
    automl.fit(train.drop(columns="h"), train["h"])
    accuracy = (automl.predict(test.drop(columns="h")) == test["h"]).mean()
Path("accuracy.txt").write_text(str(accuracy))
