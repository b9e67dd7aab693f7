"""What determines a dataset, and the datasets that params.yaml declares."""

from dataclasses import asdict, dataclass, fields
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import Field, PositiveInt

from quadlearn.arithmetic import MAX_DISCRIMINANT
from quadlearn.errors import UserError, unknown
from quadlearn.settings import Seed, checked, checked_file, read_params

FILE_KEYS = ("path", "numbers", "on_mismatch")


@dataclass(frozen=True)
class DatasetSpec:
    """The keys are explained in params.yaml; those for a user's file in conf/dataset/file.yaml."""

    name: Annotated[str, Field(pattern=r"^\w[\w.-]*$")]
    classes: tuple[PositiveInt, ...] | None = None
    min_D: int = 1
    max_D: int = MAX_DISCRIMINANT
    balance: Literal["none", "interval"] = "none"
    interval: Annotated[int, Field(gt=0, le=MAX_DISCRIMINANT)] = 100_000
    size: PositiveInt | None = None
    seed: Seed = 0
    test_fraction: Annotated[float, Field(gt=0, lt=1)] = 0.3
    path: Path | None = None
    numbers: Literal["auto", "D", "d"] = "auto"
    on_mismatch: Literal["error", "computed"] = "error"

    def __post_init__(self) -> None:
        require_range(self.min_D, self.max_D)
        if self.classes is not None:
            if not self.classes:
                raise UserError("dataset.classes is empty. List class numbers, such as [1,3].")
            object.__setattr__(self, "classes", tuple(sorted(set(self.classes))))
        elif self.balance == "interval":
            raise UserError(
                "Balancing needs a list of classes. Set dataset.classes, or dataset.balance=none."
            )

    @property
    def recipe(self) -> dict[str, Any]:
        """The parameters that decide which fields are drawn."""
        others = ("name", "test_fraction", "path")
        return {key: value for key, value in asdict(self).items() if key not in others}


def require_range(min_D: int, max_D: int) -> None:
    if min_D < 1:
        raise UserError(f"A range cannot start at D={min_D}: real fields have D > 0. Start at 1.")
    if max_D > MAX_DISCRIMINANT:
        raise UserError(f"D={max_D} is beyond the limit of 10^12. Lower the end of the range.")
    if max_D < max(min_D, 5):
        raise UserError(
            f"The range {min_D} <= D <= {max_D} is empty. "
            "Its end must be at least its start, and at least 5, the least discriminant."
        )


def declared_datasets() -> dict[str, dict[str, Any]]:
    """With every key present, since Hydra lets only those be overridden."""
    entries = read_params("datasets")
    for name, values in entries.items():
        if not isinstance(values, dict):
            raise UserError(f"datasets.{name} in params.yaml needs keys, such as `classes`.")
    defaults = {key.name: key.default for key in fields(DatasetSpec) if key.name not in FILE_KEYS}
    return {name: defaults | {"name": name} | values for name, values in entries.items()}


def declared_spec(name: str, **changes: Any) -> DatasetSpec:
    datasets = declared_datasets()
    if name not in datasets:
        raise unknown("dataset", name, datasets)
    return checked(DatasetSpec, datasets[name] | changes, "dataset.")


def declared_max_D() -> int:
    @dataclass(frozen=True)
    class Fields:
        max_D: Annotated[int, Field(ge=5, le=MAX_DISCRIMINANT)]

    return checked_file(Fields, read_params("fields"), "params.yaml", "fields.").max_D
