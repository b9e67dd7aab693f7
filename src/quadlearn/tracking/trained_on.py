"""What a stored model must remember of its question, to be applied to new fields."""

import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Annotated, Any

from pydantic import BeforeValidator

from quadlearn.arithmetic import Kind
from quadlearn.data import Dataset, DatasetSpec
from quadlearn.data.datasets import expressions
from quadlearn.data.quantities.catalogue import Catalogue
from quadlearn.data.quantities.functions import read_source
from quadlearn.data.splits import Parts
from quadlearn.data.targets import Target
from quadlearn.errors import UserError
from quadlearn.progress import note
from quadlearn.workspace import home


@dataclass(frozen=True)
class TrainedOn:
    """`classes` are class numbers, whatever the target. The bounds are on |D|."""

    features: list[str]
    target: Annotated[Target, BeforeValidator(lambda text: Target(str(text)))]
    classes: list[int]
    min_D: int
    max_D: int
    classes_listed: bool = True
    kind: Kind = "real"
    where: str | None = None
    file_columns: list[str] = field(default_factory=list)  # those among the features
    functions: dict[str, str] = field(default_factory=dict)
    sources: dict[str, str] = field(default_factory=dict)  # of the functions, by file name

    @classmethod
    def of(cls, dataset: Dataset, parts: Parts, functions: Mapping[str, str]) -> "TrainedOn":
        spec, size, features = dataset.spec, dataset.fields["D"].abs(), list(parts.X_train)
        low, high = (int(size.min()), int(size.max())) if spec.path else (spec.min_D, spec.max_D)
        return cls(
            features,
            parts.target,
            list(dataset.classes),
            low,
            high,
            classes_listed=spec.classes is not None,
            kind=spec.kind,
            where=spec.where,
            file_columns=dataset.catalogue.from_file(features),
            functions=dict(functions),
            sources=dataset.catalogue.sources(functions),
        )

    def metadata(self) -> dict[str, Any]:
        return asdict(self) | {"target": str(self.target)}

    @contextmanager
    def catalogue(self, spec: DatasetSpec) -> Iterator[Catalogue]:
        """The quantities as they were in training, for the fields of `spec`."""
        with tempfile.TemporaryDirectory() as scratch:
            folder = home()
            if changed := [name for name, text in self.sources.items() if _differs(name, text)]:
                note(f"{', '.join(changed)} has changed since training. Using the run's copy.")
                folder = Path(scratch)
                for name, text in self.sources.items():
                    (folder / name).parent.mkdir(parents=True, exist_ok=True)
                    (folder / name).write_text(text, encoding="utf-8")
            catalogue = Catalogue(spec, self.functions, folder)
            if missing := [name for name in self.file_columns if not catalogue.has(name)]:
                raise UserError(
                    f"This model needs {', '.join(missing)}, which came from your file. "
                    "Give --from FILE, with a column of that name."
                )
            catalogue.require([*self.features, *expressions(spec)])
            yield catalogue


def _differs(name: str, text: str) -> bool:
    return not (home() / name).is_file() or read_source(home() / name) != text
