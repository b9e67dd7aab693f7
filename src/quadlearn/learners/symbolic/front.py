"""The Pareto front of training accuracy against size, and the choice of one formula from it."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from quadlearn.formulas.tidy import Tidier
from quadlearn.formulas.tree import Formula, Number
from quadlearn.progress import progress_bar


@dataclass(frozen=True)
class Candidate:
    """One formula: as the engine's columns spell it, and with derived columns written out."""

    in_columns: Formula
    formula: Formula
    errors: int


def build_front(
    found: Iterable[Formula], tidier: Tidier, meanings: Mapping[str, Formula], max_size: int
) -> list[Candidate]:
    """The tidied formulas that no other beats in both size and errors, the smallest first."""

    def front(formulas: Iterable[Formula]) -> list[Candidate]:
        candidates = (Candidate(f, f.substitute(meanings), tidier.errors(f)) for f in formulas)
        kept: list[Candidate] = []
        for candidate in sorted(candidates, key=lambda c: (c.formula.size, c.errors)):
            if not kept or candidate.errors < kept[-1].errors:
                kept.append(candidate)
        return kept

    folded = [tidier.fold(formula) for formula in dict.fromkeys(found)]
    # Least squares leaves exponents a little off. The rounded twin competes on its own accuracy.
    rough = front([*folded, *map(tidier.rounded, folded)])
    # A constant stands for guessing the commonest class, and keeps the front from being empty.
    tidied: list[Formula] = [Number(1.0)]
    with progress_bar("Tidying formulas", len(rough), unit="formula") as bar:
        for candidate in rough:
            tidied.append(tidier.tidy(candidate.in_columns))
            bar.update()
    return [candidate for candidate in front(tidied) if candidate.formula.size <= max_size]


def choose(front: list[Candidate], rows: int) -> Candidate:
    """The smallest formula whose errors are within one standard error of the fewest."""
    fewest = front[-1].errors
    # The 1 keeps a single row from deciding, when the best formula has no error at all.
    allowed = fewest + math.sqrt(1 + fewest * (1 - fewest / rows))
    return next(candidate for candidate in front if candidate.errors <= allowed)
