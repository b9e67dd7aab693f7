"""The Pareto front of training accuracy against size, and the choice of one formula from it."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from quadlearn.formulas.tidy import Tidier
from quadlearn.formulas.tree import Formula, Number
from quadlearn.progress import progress_bar

_BENDS = 2
_ERRORS_PER_NODE = 0.5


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

    def allowed(formulas: Iterable[Formula]) -> list[Candidate]:
        return [candidate for candidate in front(formulas) if candidate.formula.size <= max_size]

    folded = [tidier.fold(formula) for formula in dict.fromkeys(found)]
    # Least squares leaves exponents a little off. The rounded twin competes on its own accuracy.
    rough = front([*folded, *map(tidier.rounded, folded)])
    # A constant stands for guessing the commonest class, and keeps the front from being empty.
    tidied: list[Formula] = [Number(1.0)]
    with progress_bar("Tidying formulas", len(rough), unit="formula") as bar:
        for candidate in rough:
            tidied.append(tidier.tidy(candidate.in_columns))
            bar.update()
    best = choose(allowed(tidied), tidier.rows).in_columns
    for _ in range(_BENDS):
        if tidier.errors(best) == 0 or (bent := tidier.bent(best)) == best:
            break
        tidied.append(best := tidier.tidy(bent))
    return allowed(tidied)


def choose(front: list[Candidate], rows: int) -> Candidate:
    """The smallest formula whose cost is within one standard error of the least.

    Size is part of the cost, since each further constant can be bent to fit a stray row.
    """
    costs = [candidate.errors + _ERRORS_PER_NODE * candidate.formula.size for candidate in front]
    fewest = front[-1].errors
    allowed = min(costs) + math.sqrt(fewest * (1 - fewest / rows))
    return next(c for c, cost in zip(front, costs, strict=True) if cost <= allowed)
