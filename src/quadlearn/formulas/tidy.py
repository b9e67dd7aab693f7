"""Turn what a search found into what a person would write, never at the cost of accuracy.

Every step is a general rewrite, kept only if the best thresholds make no more errors than before.
"""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from quadlearn.formulas.algebra import rescalings, simplify
from quadlearn.formulas.constants import simple_value, simpler_values
from quadlearn.formulas.refit import refit
from quadlearn.formulas.thresholds import fewest_errors
from quadlearn.formulas.tree import Formula, Name, Number, Operation, apply

_GLANCE_ROWS = 1000
_ROUNDS = 3
# A formula is scaled to the class numbers if it then explains this share of their variance.
_ESTIMATES_TARGET = 0.9


class Tidier:
    """Tidies formulas against one training set. `target` holds the class numbers."""

    def __init__(self, columns: Mapping[str, np.ndarray], target: np.ndarray) -> None:
        self._columns, self._target, self.rows = columns, target, len(target)
        classes, self._positions = np.unique(target, return_inverse=True)
        self._n_classes = len(classes)
        self._positive = {name for name, column in columns.items() if (column > 0).all()}
        self._glance_rows = slice(None, None, max(1, len(target) // _GLANCE_ROWS))
        self._glance = {name: column[self._glance_rows] for name, column in columns.items()}
        self._errors: dict[Formula, int] = {}

    def errors(self, formula: Formula) -> int:
        """The rows that `formula` gets wrong with the best thresholds."""
        if formula not in self._errors:
            values = formula.evaluate(self._columns)
            self._errors[formula] = fewest_errors(values, self._positions, self._n_classes)
        return self._errors[formula]

    def fold(self, formula: Formula) -> Formula:
        """The cheap part of tidying: fold constants, and drop those that thresholds can absorb."""
        folded = self._simplify(formula)
        options = [*map(self._simplify, rescalings(folded, self._positive)), folded]
        return self._first_as_good(sorted(options, key=lambda option: option.size), formula)

    def tidy(self, formula: Formula) -> Formula:
        formula = self._refit(self._prune(self.fold(formula)))
        for _ in range(_ROUNDS):
            before, formula = formula, self._snap(self._prune(formula))
            if formula == before:
                break
        return self._scale_to_target(formula)

    def rounded(self, formula: Formula) -> Formula:
        """`formula` with every constant that is within 3% of a simple value set to it."""
        for path, value in formula.numbers():
            formula = formula.replace(path, Number(simple_value(value, 0.03) or value))
        return self._simplify(formula)

    def bent(self, formula: Formula) -> Formula:
        """`formula` with the one fitted power of a feature that helps most (Box and Tidwell).

        Least squares hardly notices a slight curve that decides the rows near a threshold.
        """
        options = [formula]
        for path, part in formula.parts():
            if isinstance(part, Name) and self._columns[part.name].min() >= 0:
                # Just off 1, so that both constants count as free.
                curved = formula.replace(path, apply("*", 1.001, apply("^", part, 1.001)))
                curved = self._simplify(curved)
                options.append(refit(curved, self._columns, self._positions, self._n_classes))
        return min(options, key=self.errors)

    def _prune(self, formula: Formula) -> Formula:
        while True:
            options = dict.fromkeys(map(self._simplify, self._reductions(formula)))
            size = formula.size
            smaller = sorted((o for o in options if o.size < size), key=lambda o: o.size)
            pruned = self._first_as_good(smaller, formula)
            if pruned == formula:
                return formula
            formula = pruned

    def _reductions(self, formula: Formula) -> Iterator[Formula]:
        yield from rescalings(formula, self._positive)
        yield apply("exp", formula)  # turns a sum of logarithms into a product
        for path, part in formula.parts():
            if isinstance(part, Operation):
                for argument in part.arguments:
                    yield formula.replace(path, argument)
                if part.operator in ("sin", "cos"):  # which may be on a falling stretch
                    yield formula.replace(path, apply("neg", *part.arguments))
            if part.names and math.isfinite(typical := np.median(part.evaluate(self._glance))):
                yield formula.replace(path, Number(float(typical)))

    def _refit(self, formula: Formula) -> Formula:
        if self.errors(formula) == 0:
            return formula
        refitted = refit(formula, self._columns, self._positions, self._n_classes)
        return self._first_as_good([refitted], formula)

    def _snap(self, formula: Formula) -> Formula:
        # All at once first: exponents that are off together cannot be mended one by one.
        formula = self._first_as_good([self.rounded(formula)], formula)
        for path, value in formula.numbers():
            options = [formula.replace(path, Number(simple)) for simple in simpler_values(value)]
            formula = self._first_as_good(options, formula)
        return self._first_as_good([self._simplify(formula)], formula)

    def _scale_to_target(self, formula: Formula) -> Formula:
        """Thresholds absorb a constant factor, but a formula for h itself should show it."""
        with np.errstate(all="ignore"):
            values = formula.evaluate(self._columns)
            factor = float(np.median(self._target / values))
            unexplained = np.mean((factor * values - self._target) ** 2) / self._target.var()
        if not (factor > 0 and unexplained < 1 - _ESTIMATES_TARGET):
            return formula
        factor = simple_value(factor, 0.03) or float(f"{factor:.3g}")
        return self._first_as_good([self._simplify(apply("*", factor, formula))], formula)

    def _first_as_good(self, options: list[Formula], current: Formula) -> Formula:
        allowed = self.errors(current)
        positions = self._positions[self._glance_rows]
        expected = allowed * len(positions) / self.rows
        for option in options:
            # Most options are far worse, and a glance at a few rows shows it.
            glanced = fewest_errors(option.evaluate(self._glance), positions, self._n_classes)
            if glanced <= expected + 5 * math.sqrt(expected) and self.errors(option) <= allowed:
                return option
        return current

    def _simplify(self, formula: Formula) -> Formula:
        return simplify(formula, self._positive)
