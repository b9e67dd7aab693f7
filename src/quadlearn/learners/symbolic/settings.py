"""The settings of a symbolic search, and the values that each may take."""

from dataclasses import dataclass
from typing import Annotated

from pydantic import Field

from quadlearn.errors import UserError, unknown
from quadlearn.formulas import MAX_DEPTH
from quadlearn.learners.symbolic import operon_engine, pysr_engine
from quadlearn.learners.symbolic.engine import ARITHMETIC, Engine

ENGINES: dict[str, Engine] = {"operon": operon_engine, "pysr": pysr_engine}


@dataclass(frozen=True)
class Settings:
    """The keys are explained in conf/model/operon.yaml."""

    engine: str
    operators: tuple[str, ...]
    max_length: Annotated[int, Field(ge=7, le=100)]  # PySR takes no less
    max_size: Annotated[int, Field(ge=1, le=MAX_DEPTH)]  # so that `parse` can read the result
    population_size: Annotated[int, Field(ge=16, le=100_000)]  # above PySR's tournament of 15
    generations: Annotated[int, Field(ge=1, le=10**9)]
    restarts: Annotated[int, Field(ge=1, le=10_000)]
    search_rows: Annotated[int, Field(ge=10)]
    log_space: bool
    max_period: Annotated[int, Field(ge=0, le=256)]
    time_limit: Annotated[float, Field(gt=0, le=10**9)]

    def __post_init__(self) -> None:
        if self.engine not in ENGINES:
            raise unknown("engine", self.engine, ENGINES)
        for operator in self.operators:
            if operator not in ENGINES[self.engine].OPERATORS:
                raise unknown(f"{self.engine} operator", operator, ENGINES[self.engine].OPERATORS)
        if not set(self.operators) & set(ARITHMETIC):
            raise UserError(
                "model.operators has no way to combine two terms. "
                f"Add one of {', '.join(ARITHMETIC)}."
            )
