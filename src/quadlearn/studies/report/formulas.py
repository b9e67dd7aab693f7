"""The paper's formulas, and those that the search finds."""

from collections.abc import Iterator

from quadlearn.studies.report.blocks import (
    NOT_GIVEN,
    Block,
    Table,
    accuracy_cell,
    accuracy_verdict,
    order_verdict,
    picture,
    run_ids,
)
from quadlearn.studies.results import Results, StoredRun

_HEADERS = ["formula", "size", "paper", "test % (95% interval)", "verdict", "on all fields", "run"]


def paper_formulas(results: Results) -> Iterator[Block]:
    rows = []
    for run in results.runs:
        published = results.study.published.get(run.params["model.formula"])
        verdict = NOT_GIVEN
        if published:
            half_a_digit = 0.5 / 10 ** len(published.partition(".")[2])
            ours = 100 * run.metrics["test_accuracy"]
            verdict = order_verdict(float(published), ours, half_a_digit)
        rows.append(_row(run, published or NOT_GIVEN, verdict))
    caption = "Accuracy in %; they agree if ours rounds to the paper's"
    yield Table("paper_formulas", caption, _HEADERS, rows)
    for run in results.runs:
        yield picture(run, "plots/confusion.png", f"Errors of {run.params['model.formula']}")


def found_formulas(results: Results) -> Iterator[Block]:
    rows = [
        _row(run, f"{100 * published:g}", accuracy_verdict(published, [run]))
        if (published := results.study.published.get(run.params["features"]))
        else _row(run, NOT_GIVEN, NOT_GIVEN)
        for run in results.runs
    ]
    searches = ["{features} on {dataset}, seed {seed}".format(**run.params) for run in results.runs]
    rows = [[search, *row] for search, row in zip(searches, rows, strict=True)]
    caption = "What each search found; accuracy in %"
    yield Table(results.study.name, caption, ["search", *_HEADERS], rows)
    for (dataset, features), (run, *_) in results.grouped("dataset", "features").items():
        yield picture(run, "formula/values.png", f"The formula's values: {features} on {dataset}")


def _row(run: StoredRun, published: str, verdict: str) -> list[str]:
    formula = [run.tags["formula"], f"{run.metrics['formula_size']:.0f}"]
    everywhere = "{all_fields_errors:,.0f} errors in {all_fields:,.0f}".format(**run.metrics)
    return [*formula, published, accuracy_cell([run]), verdict, everywhere, run_ids([run])]
