"""The section of a study that has none of its own, and the table that other sections borrow."""

import re
from collections.abc import Iterator

from quadlearn.studies.report.accuracy import OURS, accuracy_cell, average
from quadlearn.studies.report.blocks import Block, Table, percent, run_ids
from quadlearn.studies.results import QUESTION, Results

# Runs that differ only in these are repeats of one another.
_REPEATS = re.compile(r"seed|tune\.worker|best\..*")


def any_study(results: Results) -> Iterator[Block]:
    if results.study.command == "train":
        yield accuracy_table(results, "dataset", "features", "model")
    else:
        keys = ["dataset", *_asked(results)]
        table = [[*map(run.param, keys), run.name, run_ids([run])] for run in results.runs]
        yield Table(results.study.name, "Runs", [*keys, "name", "run"], table)


def accuracy_table(results: Results, *keys: str) -> Table:
    """A row for each value of `keys` and of whatever else differs: only seeds are averaged.

    Rows are ranked only if they differ in nothing but the model.
    """
    keys = _telling_apart(results, [*keys, *_asked(results), *_swept(results)])
    groups = list(results.grouped(*keys).items())
    if keys == ("model",):
        groups.sort(key=lambda group: -average(group[1], "cv_accuracy"))
    table = [
        [
            *label,
            *(percent(average(runs, f"{name}_accuracy")) for name in ("baseline", "cv")),
            accuracy_cell(runs),
            run_ids(runs),
        ]
        for label, runs in groups
    ]
    headers = [*keys, "majority %", "cv %", OURS, "runs"]
    return Table(results.study.name, "Accuracy", headers, table)


def _asked(results: Results) -> list[str]:
    """The parts of the question in which some run departs from the default."""
    return [key for key, usual in QUESTION.items() if set(results.grouped(key)) != {(usual,)}]


def _logged(results: Results) -> list[str]:
    names = dict.fromkeys(name for run in results.runs for name in run.params)
    return [name for name in names if not _REPEATS.fullmatch(name)]


def _swept(results: Results) -> list[str]:
    """The params that the study's overrides set, and that differ between its runs."""
    overrides, logged = " ".join([*results.study.sweeps, *results.changes]), _logged(results)
    names = []
    for key in re.findall(r"(?<!\S)[+~]*([\w.]+)=", overrides):
        # A key whose value is a mapping is logged as one param for each entry.
        names += [key] if key in logged else [name for name in logged if name.startswith(f"{key}.")]
    return [name for name in names if len(results.grouped(name)) > 1]


def _telling_apart(results: Results, keys: list[str]) -> tuple[str, ...]:
    """`keys`, and any param that still differs within a group, as after an edit of the study."""
    keys = list(dict.fromkeys(keys))
    for name in _logged(results):
        if len(results.grouped(*keys, name)) > len(results.grouped(*keys)):
            keys.append(name)
    return tuple(keys)
