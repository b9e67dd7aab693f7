"""Datasets: fields chosen by class number and range, built on first use and then cached."""

import hashlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from quadlearn import arithmetic
from quadlearn.arithmetic.fields import Table
from quadlearn.data import sampling
from quadlearn.data.cache import cached
from quadlearn.data.shards import field_shards
from quadlearn.data.spec import DatasetSpec, declared_datasets, declared_spec
from quadlearn.errors import UserError
from quadlearn.resources import require_memory
from quadlearn.settings import digest
from quadlearn.workspace import home

SHRINK = "Draw a sample with dataset.size=200000, or lower dataset.max_D."
_PEAK_BYTES_PER_FIELD = 120


@dataclass(frozen=True)
class Dataset:
    spec: DatasetSpec
    fields: pd.DataFrame
    path: Path

    @property
    def name(self) -> str:
        return self.spec.name

    @property
    def classes(self) -> tuple[int, ...]:
        return tuple(sorted(self.fields["h"].unique().tolist()))

    @cached_property
    def md5(self) -> str:
        """The hash of the file, which is what dvc.lock holds for it."""
        return _file_hash(self.path, "md5")


def load_dataset(dataset: str | DatasetSpec, **changes: Any) -> Dataset:
    """A dataset of params.yaml by name, with `changes` to its parameters, or any by its spec."""
    spec = declared_spec(dataset, **changes) if isinstance(dataset, str) else dataset
    key = digest([spec.recipe, spec.path and _file_hash(spec.path, "sha256")])
    # DVC needs a fixed path for each declared dataset; the key is then stamped inside the file.
    if spec.name in declared_datasets() and declared_spec(spec.name).recipe == spec.recipe:
        path = home() / "data" / "datasets" / f"{spec.name}.parquet"
    else:
        path = home() / "data" / "cache" / "datasets" / f"{spec.name}-{key}.parquet"
    return Dataset(spec, pd.DataFrame(cached(path, key, lambda: columns(_build(spec)))), path)


def population(dataset: Dataset | DatasetSpec) -> Iterator[pd.DataFrame]:
    """All fields of a dataset's classes and range, not only those drawn, a shard at a time."""
    spec = dataset.spec if isinstance(dataset, Dataset) else dataset
    if spec.path is None:
        shards = field_shards(spec.min_D, spec.max_D)
        return (_wanted(pd.DataFrame(shard), spec) for shard in shards)
    whole_file = load_dataset(replace(spec, balance="none", size=None))
    return iter([_wanted(whole_file.fields, spec)])


def columns(fields: pd.DataFrame) -> Table:
    return {name: fields[name].to_numpy() for name in fields.columns}


def expected_size(spec: DatasetSpec) -> int | None:
    """Roughly how many fields a wide range will give, judged from a small window in its middle.

    None where building the dataset is quick, so that its true size is soon known.
    """
    width, probe = spec.max_D - spec.min_D + 1, 5_000
    if spec.size is not None or spec.path is not None or width <= 10**7:
        return spec.size
    middle = spec.min_D + width // 2
    window = _wanted(pd.DataFrame(arithmetic.tabulate(middle, middle + probe - 1)), spec)
    drawn = sampling.quotas(sampling.count_cells([window], spec), spec)
    return int(drawn.to_numpy().sum()) * width // probe


def _build(spec: DatasetSpec) -> pd.DataFrame:
    require_memory((expected_size(spec) or 0) * _PEAK_BYTES_PER_FIELD, "This dataset", SHRINK)
    shards = _source(spec)
    counts = sampling.count_cells(shards(), spec)
    _require_every_class(counts, spec, "No field")
    quota = sampling.quotas(counts, spec)
    _require_every_class(quota, spec, "After balancing and sampling, no field")
    return sampling.draw(shards(), quota, spec)


def _source(spec: DatasetSpec) -> Callable[[], Iterator[pd.DataFrame]]:
    """A way to go through the candidates more than once."""
    if spec.path is None:
        return lambda: population(spec)
    from quadlearn.data.reading import read_fields

    fields = read_fields(spec.path, numbers=spec.numbers, on_mismatch=spec.on_mismatch)
    return lambda: iter([_wanted(fields, spec)])


def _wanted(fields: pd.DataFrame, spec: DatasetSpec) -> pd.DataFrame:
    fields = fields[fields["D"].between(spec.min_D, spec.max_D)]
    return fields if spec.classes is None else fields[fields["h"].isin(spec.classes)]


def _require_every_class(counts: pd.DataFrame, spec: DatasetSpec, no_field: str) -> None:
    where = f"in {spec.path}" if spec.path else f"with {spec.min_D} <= D <= {spec.max_D}"
    for h in spec.classes or ():
        if counts[h].sum() == 0:
            raise UserError(
                f"{no_field} {where} has h={h}. Draw from more fields, or change dataset.classes."
            )
    if counts.empty:
        raise UserError(f"There is no field {where}. Widen the range.")


def _file_hash(path: Path, algorithm: str) -> str:
    try:
        if path.exists() and not path.is_file():
            raise UserError(f"{path} is not a file. Give the path of a file of fields.")
        with path.open("rb") as file:
            return hashlib.file_digest(file, algorithm).hexdigest()
    except OSError as error:
        raise UserError(f"Cannot read {path}: {error.strerror}. Check the path.") from error
