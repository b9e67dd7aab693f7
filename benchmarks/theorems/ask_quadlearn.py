"""Print what `quadlearn discover` states and has not refuted, best first.

python ask_quadlearn.py TABLE TARGET ORDER
"""

import os
import sys
import tempfile
from pathlib import Path

import pandas as pd

import quadlearn


def best_first(relations: pd.DataFrame, conjectures: pd.DataFrame) -> pd.DataFrame:
    both = pd.concat([relations, conjectures]).query("status != 'refuted'")
    # A version that numbers each frame from 1 shows the relations first, as they stand here.
    if set(relations["rule"].dropna()).isdisjoint(conjectures["rule"]):
        both = both.sort_values("rule", kind="stable")
    return both.sort_values("status", key=lambda status: status != "confirmed", kind="stable")


def main(table: str, target: str, order: str) -> None:
    path = str(Path(table).resolve()).replace("'", r"\'")
    os.environ.pop("MLFLOW_TRACKING_URI", None)  # the run must not outlive its workspace
    with tempfile.TemporaryDirectory() as home:
        os.environ["QUADLEARN_HOME"] = home
        found = quadlearn.discover(
            "dataset=table", f"dataset.path='{path}'", f"dataset.order={order}", f"target={target}"
        )
    statements = best_first(found.relations, found.conjectures)
    statements[["where", "claim"]].to_csv(sys.stdout, index=False)


if __name__ == "__main__":
    main(*sys.argv[1:])
