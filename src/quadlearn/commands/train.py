"""One training run: dataset, features, split, fit, evaluate, record."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from sklearn.pipeline import Pipeline
from tabulate import tabulate

from quadlearn.data import Dataset, DatasetSpec
from quadlearn.data.datasets import SHRINK, expected_size
from quadlearn.data.splits import ExtrapolationSplit, Parts, RandomSplit, Split, split_dataset
from quadlearn.data.targets import Target
from quadlearn.evaluation.assessment import assess
from quadlearn.evaluation.findings import Findings
from quadlearn.evaluation.validation import cross_validate
from quadlearn.launching.job import Job
from quadlearn.launching.model_config import ModelOptions, learner_from
from quadlearn.learners.pipeline import build_model, fitting_encoding
from quadlearn.learners.preprocessing import Encoding
from quadlearn.resources import cores, require_memory
from quadlearn.studies.catalogue import published_accuracy
from quadlearn.tracking.models import log_model
from quadlearn.tracking.runs import Run
from quadlearn.tracking.trained_on import TrainedOn

if TYPE_CHECKING:
    from quadlearn.launching.tuner import Tuner


@dataclass(frozen=True)
class Training:
    target: Target
    encoding: Encoding | Literal["auto"]
    shuffle_labels: bool


def run(job: Job) -> Run:
    training, features, split = job.settings(Training), job.features, _split(job)
    learner, options = learner_from(job.config["model"], training.encoding)
    tuner = _tuner(job, options)
    _require_room(expected_size(job.dataset_spec) or 0, features, training, split)

    dataset = job.open_dataset()
    _require_room(len(dataset.fields), features, training, split)
    parts = split_dataset(dataset, features, split, training.target, job.seed)
    parts = parts.shuffled(job.seed) if training.shuffle_labels else parts
    encoding = training.encoding
    if encoding == "auto":
        encoding = fitting_encoding(features, dataset.classes)
    model = build_model(learner, encoding, options.scaling, job.seed)

    name = "-".join([job.choices["features"], job.choices["model"], *_variants(job, training)])
    with job.record(name, dataset, {"encoding": encoding}) as record:
        model = tuner.tuned(model, dataset, parts, record) if tuner else model
        validated = cross_validate(model, parts.X_train, parts.y_train, split.folds, job.seed)
        findings = assess(validated, dataset, parts, job.seed)
        _log_model(validated.final.model, dataset, parts)
        record.log(findings)
        record.log_steps(validated.fold_scores.add_prefix("fold_").to_dict("records"))
    title = f"{name} on {dataset.name}, seed {job.seed}"
    print(_result(title, findings, _published(job, training, dataset.spec)))
    return record


def _tuner(job: Job, options: ModelOptions) -> "Tuner | None":
    if not job.config["tune"]:
        return None
    from quadlearn.launching.tuner import Tuner  # Optuna is slow to import

    return Tuner(job, options.search)


def _split(job: Job) -> Split:
    if "up_to" in job.config["split"]:
        return job.settings(ExtrapolationSplit, "split")
    return job.settings(RandomSplit, "split")


def _require_room(fields: int, features: list[str], training: Training, split: Split) -> None:
    """Each fit that runs at once holds its rows as floats, and its learner another copy."""
    columns = len(features) * (3 if training.encoding == "onehot" else 1)
    require_memory(
        fields * (100 + columns * (3 + 8 * min(cores(), split.folds + 1))),
        f"Training on {len(features):,} features of about {fields:,} fields",
        f"{SHRINK} Fewer features help too.",
    )


def _variants(job: Job, training: Training) -> list[str]:
    """What sets this run apart from the plain experiment, in words for its name."""
    applies = {
        "parity": training.target is Target.PARITY,
        job.choices["split"]: job.choices["split"] != "random",
        "shuffled": training.shuffle_labels,
        "tuned": bool(job.config["tune"]),
    }
    return [word for word, does in applies.items() if does]


def _log_model(model: Pipeline, dataset: Dataset, parts: Parts) -> None:
    spec, D = dataset.spec, dataset.fields["D"]
    low, high = (int(D.min()), int(D.max())) if spec.path else (spec.min_D, spec.max_D)
    trained_on = TrainedOn(list(parts.X_train), parts.target, list(dataset.classes), low, high)
    log_model(model, parts.X_train, trained_on)


def _published(job: Job, training: Training, spec: DatasetSpec) -> str | None:
    if set(_variants(job, training)) - {"tuned"}:
        return None
    return published_accuracy(spec, job.choices["features"], job.choices["model"])


def _result(title: str, findings: Findings, published: str | None) -> str:
    metrics = findings.metrics
    names = ("auc", "f1", "mcc", "logloss")
    rows = [
        [part, f"{metrics[f'{part}_accuracy']:.2%}", *(metrics[f"{part}_{name}"] for name in names)]
        for part in ("train", "cv", "test")
    ]
    lines = [
        f"{title}: {metrics['train_fields']:,} training and {metrics['test_fields']:,} test fields",
        tabulate(rows, ["", "accuracy", *names], floatfmt=".4f", stralign="right"),
        f"Test accuracy {metrics['test_accuracy']:.2%} (95% interval "
        f"{metrics['test_accuracy_low']:.2%} to {metrics['test_accuracy_high']:.2%}); "
        f"majority class {metrics['baseline_accuracy']:.2%}",
        *([f"The paper: {published}"] if published else []),
        *(f"{key}: {value}" for key, value in findings.tags.items()),
    ]
    return "\n".join(lines)
