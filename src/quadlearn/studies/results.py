"""What a study found, copied out of MLflow into results/, where DVC can version and share it."""

from quadlearn.studies.catalogue import Study
from quadlearn.tracking.history import RunSummary


def save_results(study: Study, runs: list[RunSummary], changes: list[str]) -> None:
    pass
