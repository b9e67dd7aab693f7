"""`quadlearn pca`: a dataset's features, projected on their first three principal components."""

from dataclasses import dataclass
from typing import Annotated

from pydantic import Field

from quadlearn.commands.job import Job
from quadlearn.data import compute_features
from quadlearn.separability.pca import COMPONENTS, examine_components, require_projectable
from quadlearn.tracking.runs import Run


@dataclass(frozen=True)
class Projection:
    scale: bool
    points: Annotated[int, Field(ge=1, le=1_000_000)]


def run(job: Job) -> Run:
    settings, features = job.settings(Projection), job.features
    require_projectable(len(features))
    dataset = job.open_dataset()
    X = compute_features(dataset.fields, features)
    words = [job.choices["features"], *(["scaled"] if settings.scale else [])]
    title = f"PCA of {', '.join(words)} on {dataset.name}"
    with job.record("-".join(["pca", *words]), dataset) as record:
        findings = examine_components(
            dataset.fields, X, title, settings.scale, settings.points, job.seed
        )
        record.log(findings)
    shares = (f"{name} {findings.metrics[f'explained_{name.lower()}']:.2%}" for name in COMPONENTS)
    print(f"{title}: {len(features):,} features of {len(X):,} fields")
    print(f"Explained variance: {', '.join(shares)}; together {findings.metrics['explained']:.2%}")
    return record
