"""`quadlearn pca`: a dataset's features, projected on their first three principal components."""

from dataclasses import dataclass
from typing import Annotated

from pydantic import Field

from quadlearn.commands.launching.job import Job
from quadlearn.commands.sources import survey_of
from quadlearn.data.features import EVERY_COLUMN, note_missing
from quadlearn.learners.preprocessing import (
    require_numbers,
    stand_ins_for_infinity,
    text_columns,
    with_stand_ins,
)
from quadlearn.runs.tracking.runs import Run
from quadlearn.survey.pca import examine_components, require_projectable
from quadlearn.wording import percent, some_of


@dataclass(frozen=True)
class Projection:
    scale: bool
    points: Annotated[int, Field(ge=1, le=1_000_000)]


def run(job: Job) -> Run:
    settings, question = job.settings(Projection), job.question
    question.catalogue.require(question.entries)
    require_projectable(len(question.entries))
    X = question.features_of(job.open_dataset().rows)
    if EVERY_COLUMN in question.features.columns and (texts := text_columns(X)):
        question.catalogue.remark(f"Left out as text: {some_of(texts, 8)}.")
        X = X.drop(columns=texts)
    require_numbers(X, "PCA")
    note_missing(X, catalogue=question.catalogue)
    X = with_stand_ins(X, stand_ins_for_infinity(X))
    X = X.fillna(X.select_dtypes("float").median())
    question.classified()  # so that too many classes are refused before there is a run
    words = [job.choices["features"], *(["scaled"] if settings.scale else [])]
    title = f"PCA of {', '.join(words)} on {question.source.name}"
    with job.record("-".join(["pca", *words])) as record:
        findings, explanation = examine_components(
            survey_of(question), X, title, settings.scale, settings.points, job.seed
        )
        record.log(findings)
    print(f"{title}: {X.shape[1]:,} features of {len(X):,} {question.source.noun}s")
    for name, share in findings.metrics.items():
        if name.startswith("explained"):
            print(f"{name}: {percent(share)} of the variance")
    if explanation:
        print(explanation)
    return record
