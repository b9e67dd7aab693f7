"""What `quadlearn discover` costs: whole commands, ten times the fields, and beside TxGraffiti.

    python benchmarks/discovery.py [--max 300000] [--txgraffiti-python PATH]

TxGraffiti searches its own table of graphs, in a temporary environment unless one is given.
"""

import argparse
import json
import os
import tempfile
import time
from pathlib import Path

from measuring import QUADLEARN, hardware, measure, python_with, show

from quadlearn.data.features import named_feature_set
from quadlearn.data.question import Question
from quadlearn.data.table import Table
from quadlearn.discovery.conjectures import discover, hold_out
from quadlearn.discovery.pool import Pool
from quadlearn.discovery.search import DiscoverySettings
from quadlearn.discovery.summary import statement
from quadlearn.quadratic.source import declared_source

QUESTIONS = {
    "h": ("dataset=every_h", "target=h"),
    "3 divides h": ("dataset=every_h", "target=mod(h,3) == 0"),
    "norm": ("dataset=every_h", "target=norm"),
    "imaginary, h": ("dataset=imaginary", "target=h"),
    "imaginary, 8 divides h": ("dataset=imaginary", "target=mod(h,8) == 0"),
}
INDEPENDENCE = "independence_number"
THEOREMS = [
    f"{INDEPENDENCE} <= annihilation_number",
    f"{INDEPENDENCE} >= residue",
    f"{INDEPENDENCE} >= radius",
    f"if regular == 1 then {INDEPENDENCE} <= matching_number",
    f"if bipartite == 1 then {INDEPENDENCE} = order - matching_number",
]


def search_alone(question: Question) -> tuple[int, list[str], float]:
    """Rows, the statements that stand, and the CPU seconds of the search and its test."""
    pool, holdout, start = Pool.of(question, ()), hold_out(question, 0), time.process_time()
    found = discover(question, holdout, pool, DiscoverySettings(), 0)
    seconds = time.process_time() - start
    standing = [statement(found, each) for each in found.conjectures if each.status != "refuted"]
    return int(holdout.searched.sum()), standing, seconds


def commands(limit: int, home: Path) -> None:
    command = (*QUADLEARN, "discover", "dataset.size=null", f"dataset.max_D={limit}")
    rows = [[name, *measure([*command, *words], home)] for name, words in QUESTIONS.items()]
    headers = ["target", "seconds", "peak MB"]
    show(f"|D| <= {limit:,}, confirmation included", rows, headers, ["", ".0f", ",.0f"])


def scaling(limit: int) -> None:
    rows = []
    for max_D in limit, 10 * limit:
        source = declared_source("every_h", max_D=max_D, size=None)
        fields, relations, seconds = search_alone(Question(source, "h", named_feature_set("pool")))
        rows.append([fields, len(relations), seconds])
    show("The search for h", rows, ["fields", "relations", "CPU seconds"], ["", "", ".1f"])


def beside_txgraffiti(python: Path, home: Path) -> None:
    measure([python, Path(__file__).resolve().with_name("txgraffiti_job.py"), INDEPENDENCE], home)
    statements, theirs = json.loads((home / "theirs.json").read_text())
    graphs = Table("table", path=home / "graphs.csv")
    _, relations, ours = search_alone(Question(graphs, INDEPENDENCE, named_feature_set("columns")))
    rows = [
        ["quadlearn", len(relations), ours, 1.0],
        ["TxGraffiti", statements, theirs, theirs / ours],
    ]
    headers = ["", "statements", "CPU seconds", "ratio"]
    show(f"The search for {INDEPENDENCE}", rows, headers, ["", "", ".2f", ".1f"])
    found = [[each, "yes" if each in relations else "no"] for each in THEOREMS]
    show("Five known theorems", found, ["theorem", "we find it"], ["", ""])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--max", type=int, default=300_000)
    parser.add_argument("--txgraffiti-python", type=Path, help="a Python that has txgraffiti")
    arguments = parser.parse_args()
    print(hardware())
    with tempfile.TemporaryDirectory() as folder:
        os.environ["QUADLEARN_HOME"], home = folder, Path(folder)
        commands(arguments.max, home)
        scaling(arguments.max)
        python = arguments.txgraffiti_python or python_with("txgraffiti==0.4.1", home / "theirs")
        beside_txgraffiti(python, home)


if __name__ == "__main__":
    main()
