"""The order of the report, and which study fills each section."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from quadlearn.errors import UserError, one_line
from quadlearn.studies.catalogue import Study, load_study, study_files
from quadlearn.studies.report import bubbles, formulas, learning, profiles
from quadlearn.studies.report.blocks import Block, Table
from quadlearn.studies.results import Results, load_results, results_folder

Writer = Callable[[Results], Iterator[Block]]

_PAPER: dict[str, Writer] = {
    "profiles": profiles.profiles,
    "bubbles": bubbles.bubbles,
    "bubble_search": bubbles.bubble_search,
    "bubbles_d13": bubbles.bubbles_d13,
    "learners": learning.learners,
    "boosters": learning.boosters,
    "rows": learning.rows,
    "paper_formulas": formulas.paper_formulas,
    "formulas": formulas.found_formulas,
    "projections": profiles.projections,
}
_BEYOND: dict[str, Writer] = {
    "best_learners": learning.best_learners,
    "exact_formulas": formulas.found_formulas,
    "extrapolation": learning.extrapolation,
    "more_classes": learning.more_classes,
    "continued_fraction": learning.continued_fraction,
}


@dataclass(frozen=True)
class Section:
    """`results` is None for a study that has not been run."""

    study: Study
    in_paper: bool
    results: Results | None
    blocks: list[Block]


def build_sections() -> list[Section]:
    writers = _PAPER | _BEYOND
    writers |= {name: learning.any_study for name in study_files() if name not in writers}
    return [_section(load_study(name), writer) for name, writer in writers.items()]


def _section(study: Study, writer: Writer) -> Section:
    results = load_results(study)
    try:
        blocks = list(writer(results)) if results else []
    except (KeyError, FileNotFoundError) as error:
        raise UserError(
            f"{results_folder(study)} lacks what the report needs ({one_line(error)}). "
            f"Run `dvc pull`, or `{study.command_line}` again."
        ) from error
    blocks = [block for block in blocks if not isinstance(block, Table) or block.rows]
    return Section(study, study.name in _PAPER, results, blocks)
