"""What a stored model must remember of its question, to be applied to new fields."""

from dataclasses import asdict, dataclass
from typing import Any

from quadlearn.data.targets import Target


@dataclass(frozen=True)
class TrainedOn:
    features: list[str]
    target: Target
    classes: list[int]
    min_D: int
    max_D: int

    def metadata(self) -> dict[str, Any]:
        return asdict(self) | {"target": self.target.value}
