"""Feature sets: the lists in conf/features, with their shorthands written out."""

import re
from dataclasses import dataclass, field
from functools import cached_property

from pydantic import PositiveInt

from quadlearn import arithmetic
from quadlearn.data.quantities.built_in import COEFFICIENTS, continued_fraction_names
from quadlearn.errors import UserError, unknown
from quadlearn.settings import checked, read_yaml
from quadlearn.workspace import config_folders


@dataclass(frozen=True)
class FeatureSet:
    """`columns` holds names, formulas and shorthands.

    `ap:N` is a_p for the primes p <= N, `an:N` is a_n for n <= N, and `cf` is what the first
    `steps` steps of the continued fraction show. `functions` names a user's own quantities.
    """

    columns: tuple[str, ...]
    steps: PositiveInt = 20
    functions: dict[str, str] = field(default_factory=dict)

    @cached_property
    def names(self) -> list[str]:
        names = list(dict.fromkeys(name for entry in self.columns for name in self._expand(entry)))
        if not names:
            raise UserError("The feature set is empty. List features, such as [D,R,S_chi].")
        return names

    def _expand(self, entry: str) -> list[str]:
        if entry == "cf":
            return continued_fraction_names(self.steps)
        if shorthand := re.fullmatch(r"a([pn]):([1-9][0-9]*)", entry):
            COEFFICIENTS.check(f"a{shorthand[2]}")
            bound = int(shorthand[2])
            indices = arithmetic.primes_up_to(bound) if shorthand[1] == "p" else range(1, bound + 1)
            return [f"a{index}" for index in indices]
        if entry in ("ap", "an"):
            raise UserError(f"{entry} needs a bound in a list of features. Write {entry}:1000.")
        return [entry.strip()]


def named_feature_set(name: str) -> FeatureSet:
    files = {
        path.stem: path
        for folder in reversed(config_folders())
        for path in sorted(folder.glob("features/*.yaml"))
    }
    if name not in files:
        raise unknown("feature set", name, files)
    return checked(FeatureSet, read_yaml(files[name]), "features.")
