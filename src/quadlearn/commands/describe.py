"""`quadlearn describe`: a dataset's counts and figures, and genus theory checked on it."""

from dataclasses import dataclass
from typing import Annotated

import pandas as pd
from pydantic import Field
from tabulate import tabulate

from quadlearn.data.quantities.built_in import MAX_INDEX
from quadlearn.evaluation.findings import Findings
from quadlearn.launching.job import Job
from quadlearn.separability.profile import profile_fields
from quadlearn.tracking.runs import Run

_CLASSES_SHOWN = 12


@dataclass(frozen=True)
class Profile:
    max_prime: Annotated[int, Field(ge=2, le=MAX_INDEX)]
    show: list[int]


def run(job: Job) -> Run:
    settings = job.settings(Profile)
    dataset = job.open_dataset()
    with job.record("describe", dataset) as record:
        findings = profile_fields(dataset.fields, settings.max_prime, settings.show)
        record.log(findings)
    print(f"{dataset.name}: {len(dataset.fields):,} fields\n{_counts(findings)}")
    if (hidden := len(dataset.classes) - _CLASSES_SHOWN) > 0:
        print(f"The run's tables have {hidden:,} more classes.")
    checks = _table(findings, "genus_theory")[["fields", "violations", "statement"]]
    print(f"\nGenus theory\n{tabulate(checks.to_dict('list'), 'keys', intfmt=',')}")
    if settings.show:
        shown = _table(findings, "shown")
        print(f"\n{tabulate(shown.to_dict('list'), 'keys')}")
        if absent := sorted(set(settings.show) - set(shown["d"])):
            print(f"No field of {dataset.name} has d in {absent}.")
    return record


def _table(findings: Findings, name: str) -> pd.DataFrame:
    table = findings.files[f"{name}.csv"]
    assert isinstance(table, pd.DataFrame)
    return table


def _counts(findings: Findings) -> str:
    counts = _table(findings, "by_class").set_index("h")
    for key in ("n_d", "detected"):
        wide = _table(findings, f"by_{key}").pivot(index="h", columns=key, values="fields")
        counts = counts.join(wide.add_prefix(f"{key}="))
    return tabulate(counts.head(_CLASSES_SHOWN).reset_index().to_dict("list"), "keys", intfmt=",")
