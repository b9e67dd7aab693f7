"""`quadlearn train`: fields, dataset, features, split, fit, evaluate, record."""

from quadlearn.data.splits import split_dataset
from quadlearn.evaluation.assessment import assess
from quadlearn.evaluation.summary import summary
from quadlearn.evaluation.validation import cross_validate
from quadlearn.launching.job import Job
from quadlearn.launching.question import Question
from quadlearn.tracking.models import log_model
from quadlearn.tracking.runs import Run
from quadlearn.tracking.trained_on import TrainedOn


def run(job: Job) -> Run:
    question, seed = Question(job), job.seed

    dataset = job.open_dataset()
    question.require_room(len(dataset.fields))
    parts = split_dataset(dataset, question.features, question.split, question.target, seed)
    parts = parts.shuffled(seed) if question.shuffle_labels else parts
    model = question.model(dataset, parts)

    params = {"target": question.target, "encoding": model["encode"].encoding}
    with job.record(question.name, dataset, params) as record:
        model = question.tuner.tuned(model, dataset, parts, record) if question.tuner else model
        validated = cross_validate(model, parts.X_train, parts.y_train, question.split.folds, seed)
        findings = assess(validated, dataset, parts, seed)
        log_model(validated.final.model, parts.X_train, TrainedOn.of(dataset, parts, job.functions))
        record.log(findings | question.papers_figure)
        record.log_steps(validated.fold_scores.add_prefix("fold_").to_dict("records"))
    print(summary(f"{question.name} on {dataset.name}, seed {seed}", findings, question.published))
    return record
