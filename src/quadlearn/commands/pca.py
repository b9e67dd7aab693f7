"""`quadlearn pca`: a dataset's features, projected on their first three principal components."""

from dataclasses import dataclass
from typing import Annotated

from pydantic import Field

from quadlearn.data import compute_features
from quadlearn.launching.job import Job
from quadlearn.separability.classes import Classes
from quadlearn.separability.pca import examine_components, require_projectable
from quadlearn.tracking.runs import Run


@dataclass(frozen=True)
class Projection:
    scale: bool
    points: Annotated[int, Field(ge=1, le=1_000_000)]


def run(job: Job) -> Run:
    settings, features = job.settings(Projection), job.features
    require_projectable(len(features))
    dataset = job.open_dataset()
    X = compute_features(dataset.fields, features, dataset.catalogue)
    words = [job.choices["features"], *(["scaled"] if settings.scale else [])]
    title = f"PCA of {', '.join(words)} on {dataset.name}"
    with job.record("-".join(["pca", *words]), dataset) as record:
        findings = examine_components(
            dataset.fields, X, title, settings.scale, settings.points, job.seed, Classes.of(dataset)
        )
        record.log(findings)
    print(f"{title}: {len(features):,} features of {len(X):,} fields")
    for name, share in findings.metrics.items():
        print(f"{name}: {100 * share:.4g}% of the variance")
    return record
