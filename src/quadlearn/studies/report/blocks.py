"""What a section of the report is made of, and the cells that sections share."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from statistics import mean, stdev

from scipy.stats import t as student

from quadlearn.studies.results import StoredRun

AGREES, HIGHER, LOWER, DIFFERS = "agrees", "ours higher", "ours lower", "differs"
NOT_GIVEN = "-"


@dataclass(frozen=True)
class Table:
    """`name` is the stem of its Markdown and LaTeX files."""

    name: str
    caption: str
    headers: Sequence[str]
    rows: Sequence[Sequence[str]]


@dataclass(frozen=True)
class Picture:
    caption: str
    png: bytes
    runs: str


@dataclass(frozen=True)
class Remark:
    """With a `command`, it says where we differ from the paper, and the command shows it."""

    text: str
    command: str | None = None


Block = Table | Picture | Remark


def picture(run: StoredRun, path: str, caption: str) -> Picture:
    return Picture(caption, (run.folder / path).read_bytes(), run_ids([run]))


def run_ids(runs: Iterable[StoredRun]) -> str:
    return " ".join(dict.fromkeys(run.id[:8] for run in runs))


def percent(fraction: float) -> str:
    """Never rounded up to 100."""
    return f"{min(100 * fraction, 99.99) if fraction < 1 else 100:.2f}"


def average(runs: Sequence[StoredRun], metric: str) -> float:
    return mean(run.metrics[metric] for run in runs)


def interval(runs: Sequence[StoredRun]) -> tuple[float, float]:
    """95% for test accuracy: Wilson's for one run, Student's for the mean over several seeds."""
    values = [run.metrics["test_accuracy"] for run in runs]
    if len(set(values)) == 1:  # for seeds that all agree, Student's would claim certainty
        return runs[0].metrics["test_accuracy_low"], runs[0].metrics["test_accuracy_high"]
    reach = student.ppf(0.975, len(values) - 1) * stdev(values) / len(values) ** 0.5
    return max(0, mean(values) - reach), min(1, mean(values) + reach)


def accuracy_cell(runs: Sequence[StoredRun]) -> str:
    low, high = interval(runs)
    return f"{percent(average(runs, 'test_accuracy'))} ({percent(low)} to {percent(high)})"


def accuracy_verdict(published: float, runs: Sequence[StoredRun]) -> str:
    low, high = interval(runs)
    return HIGHER if published < low - 1e-9 else LOWER if published > high + 1e-9 else AGREES


def exact_verdict(published: object, ours: object) -> str:
    return AGREES if published == ours else DIFFERS


def order_verdict(published: float, ours: float, tolerance: float) -> str:
    return AGREES if abs(ours - published) <= tolerance else HIGHER if ours > published else LOWER
