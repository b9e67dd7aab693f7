"""`quadlearn discover`: what holds of a target without fail, as cases and relations."""

from quadlearn.commands.launching.job import Job
from quadlearn.data.leaks import note_choice_by_target
from quadlearn.discovery.artifacts import findings
from quadlearn.discovery.conjectures import discover, hold_out
from quadlearn.discovery.pool import Pool
from quadlearn.discovery.proposers import forms_for
from quadlearn.discovery.search import DiscoverySettings
from quadlearn.discovery.summary import summary
from quadlearn.progress import note
from quadlearn.runs.tracking.runs import Run


def run(job: Job) -> Run:
    settings, question = job.settings(DiscoverySettings), job.question
    question.require_target()
    pool = Pool.of(question, settings.extra)
    used = [str(question.formula), *question.source.expressions, *pool.entries]
    question.source.require_testable(question.catalogue, used, settings.check_to)
    job.open_dataset()
    forms_for(question, settings.forms)  # so that a refusal comes before there is a run
    holdout = hold_out(question, job.seed)
    note_choice_by_target(question)
    if pool.insisted:
        question.catalogue.remark(
            f"The target {question.asked} is defined with {', '.join(pool.insisted)}, which extra "
            "adds to the search. A rule may then hold by definition."
        )
    with job.record(f"discover-{question.asked}") as record:
        found = discover(question, holdout, pool, settings, job.seed)
        record.log(findings(found))
        try:
            if (check_to := settings.check_to or 0) > holdout.checked_to:
                note(f"Run {record.id[:8]} has the rules so far. Testing them up to {check_to:,}.")
                found = found.checked(check_to)
                record.log(findings(found))
        finally:  # a test that is stopped leaves the rules as they were before it
            print(summary(found, settings))
    return record
