"""What happens to the features on their way to a learner. Column names are kept throughout."""

import re
from collections.abc import Mapping
from typing import Literal, Self

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, TransformerMixin

from quadlearn.data.grid.cells import column_name, spelt
from quadlearn.data.grid.column_types import as_array, respelt, storable
from quadlearn.data.grid.files import File
from quadlearn.data.grid.names import name_for
from quadlearn.errors import UserError, shortened
from quadlearn.formulas.evaluation import as_floats, is_long, is_text

Encoding = Literal["raw", "onehot", "indicator"]
Scaling = Literal["none", "standard", "log"]
_MOST_TEXTS = 200
_ROWS_FOR_A_MEDIAN = 2000
is_coefficient = re.compile(r"a[1-9][0-9]*").fullmatch
_FLAG = re.compile(r"(\w+)=(?!=)")  # a3=1 is a flag, and a3==1 a formula


class CoefficientEncoder(TransformerMixin, BaseEstimator):
    """Turns each a_n into columns named like `a3=1`.

    `onehot` makes one for each value seen but the least. `indicator` makes only the one for
    a_n = 1, which for a prime n says that n ramifies. Text always gets a flag for each value seen.
    A missing number becomes the median of those seen, and an infinite one lies beyond them all.

    As the first step of a model it reads a frame's headers and cells as a table's are read.
    """

    # For the models that were stored without them.
    texts_: Mapping[str, list[str]] = {}
    medians_: Mapping[str, float] = {}
    ends_: Mapping[str, tuple[float, float]] = {}
    headers_: Mapping[str, str] = {}  # of the features whose names were not made from them

    def __init__(self, encoding: Encoding = "raw") -> None:
        self.encoding = encoding

    def fit(self, X: pd.DataFrame, y: object = None) -> Self:
        self.columns_ = list(X.columns)
        self.texts_ = {name: sorted(X[name].dropna().unique()) for name in text_columns(X)}
        # Whole numbers have no gaps here, but may have some in another file.
        self.ends_ = stand_ins_for_infinity(X)
        numbers = with_stand_ins(X.drop(columns=list(self.texts_)), self.ends_)
        self.medians_ = numbers.iloc[:: 1 + len(X) // _ROWS_FOR_A_MEDIAN].median().to_dict()
        sparse = [name for name, median in self.medians_.items() if np.isnan(median)]
        self.medians_ |= numbers[sparse].median().fillna(0).to_dict()
        self.values_ = {
            name: [1] if self.encoding == "indicator" else _all_but_least(X[name].to_numpy())
            for name in X.columns
            if self.encoding != "raw" and is_coefficient(name)
        }
        return self

    def transform(self, X: pd.DataFrame) -> pd.DataFrame:
        X = with_stand_ins(self._typed(_as_frame(X, self.columns_, self.headers_)), self.ends_)
        gaps = [name for name in X.select_dtypes("float") if X[name].hasnans]
        if gaps and self.medians_:
            X = X.fillna({name: self.medians_.get(name, np.nan) for name in gaps})
        if self.texts_:
            flags = {
                f"{name}={text}": (X[name] == text).astype(np.int8)
                for name, texts in self.texts_.items()
                for text in texts
            }
            X = pd.concat([pd.DataFrame(flags), X.drop(columns=list(self.texts_))], axis=1)
        if not self.values_:
            return X
        sources = [name for name, values in self.values_.items() for _ in values]
        values = [value for values in self.values_.values() for value in values]
        flags = pd.DataFrame(
            (X[sources].to_numpy() == np.array(values, dtype=np.int8)).view(np.int8),
            index=X.index,
            columns=[f"{name}={value}" for name, value in zip(sources, values, strict=True)],
            copy=False,
        )
        return pd.concat([flags, X.drop(columns=list(self.values_))], axis=1)

    def _typed(self, X: pd.DataFrame) -> pd.DataFrame:
        typed = {name: _as_texts(X[name], texts) for name, texts in self.texts_.items()}
        for name, dtype in X.dtypes.items():
            is_plain = isinstance(dtype, np.dtype) and (dtype.kind in "iu" or dtype == np.float64)
            if not (is_plain or name in typed):
                typed[name] = _as_numbers(name, X[name])
        return X.assign(**typed) if typed else X


class Scaler(TransformerMixin, BaseEstimator):
    """Standardises the columns that are not flags. `log` first takes logs of the positive ones,
    -log |x| of the negative ones, such as an imaginary row's D, and sign(x) log(1 + |x|) of the
    rest."""

    negative_: np.ndarray | bool = False  # for the models that were stored without it

    def __init__(self, scaling: Scaling = "none") -> None:
        self.scaling = scaling

    def fit(self, X: pd.DataFrame, y: object = None) -> Self:
        scaled = [] if self.scaling == "none" else X.columns
        self.columns_ = [name for name in scaled if not _FLAG.match(name)]
        values = X[self.columns_].to_numpy(dtype=np.float64)
        self.positive_, self.negative_ = (values > 0).all(axis=0), (values < 0).all(axis=0)
        values = self._compress(values)
        self.mean_ = values.mean(axis=0)
        self.scale_ = np.where(np.ptp(values, axis=0) > 0, values.std(axis=0), 1.0)
        return self

    def transform(self, X: pd.DataFrame) -> pd.DataFrame:
        if not self.columns_:
            return X
        values = self._compress(X[self.columns_].to_numpy(dtype=np.float64))
        scaled = pd.DataFrame((values - self.mean_) / self.scale_, X.index, self.columns_)
        return pd.concat([X.drop(columns=self.columns_), scaled], axis=1)

    def _compress(self, values: np.ndarray) -> np.ndarray:
        if self.scaling != "log":
            return values
        signs = np.where(self.negative_, -1, 1)
        logs = signs * np.log(np.maximum(signs * values, np.finfo(np.float32).tiny))
        mixed = np.sign(values) * np.log1p(np.abs(values))
        return np.where(self.positive_ | self.negative_, logs, mixed)


def stand_ins_for_infinity(X: pd.DataFrame) -> dict[str, tuple[float, float]]:
    """For each column that has any, numbers as far beyond its finite values as these are spread."""
    ends = {}
    for name, column in X.select_dtypes("float").items():
        if np.isinf(column).any():
            low, high = column[np.isfinite(column)].agg(["min", "max"]).fillna(0)
            ends[name] = (low - (high - low or 1), high + (high - low or 1))
    return ends


def with_stand_ins(X: pd.DataFrame, ends: Mapping[str, tuple[float, float]]) -> pd.DataFrame:
    """In a column without `ends`, infinity counts as missing."""
    infinite = [name for name in X.select_dtypes("float") if np.isinf(X[name].to_numpy()).any()]
    if not infinite:
        return X
    instead = {name: list(ends.get(name, (np.nan, np.nan))) for name in infinite}
    return X.assign(**{n: X[n].replace([-np.inf, np.inf], each) for n, each in instead.items()})


def _as_texts(column: pd.Series, texts: list[str]) -> np.ndarray:
    """Each cell as it is if that was seen in training, and else as the reader would spell it."""
    codes, cells = pd.factorize(storable(column))
    spellings = (text if (text := spelt(cell)) in texts else respelt(text) for cell in cells)
    return np.array([*spellings, None], object)[codes]


def _as_numbers(name: str, column: pd.Series) -> np.ndarray:
    cells = pa.chunked_array(pa.table({name: storable(column)})[name])
    if is_text(numbers := as_array(File("The frame"), name, cells, "numbers")):
        raise UserError(f"{name} held numbers in training, and holds text here. Give it numbers.")
    return as_floats(numbers) if is_long(numbers) else numbers


def _as_frame(X: ArrayLike, features: list[str], headers: Mapping[str, str]) -> pd.DataFrame:
    """A frame's columns are found by their names or headers, and an array's by their order."""
    if isinstance(X, pd.DataFrame):
        if not set(features) <= set(X):
            return _by_headers(X, features, headers)
        return X[features]
    if np.shape(X)[1:] != (len(features),):
        raise UserError(
            f"The model cannot take an array of shape {np.shape(X)}. Give it a row for each "
            f"example, with the columns {shortened(', '.join(features), 80)} in that order."
        )
    return pd.DataFrame(X, columns=features).infer_objects()


def _by_headers(X: pd.DataFrame, features: list[str], headers: Mapping[str, str]) -> pd.DataFrame:
    columns = {name: X.index.get_level_values(name) for name in X.index.names if name} | {**X}
    known = {header: name for name, header in headers.items()}
    columns = {
        known.get(column_name(str(header))) or name_for(str(header)): column
        for header, column in columns.items()
    } | columns
    if missing := [name for name in features if name not in columns]:
        raise UserError(f"The model also needs {shortened(', '.join(missing), 80)}. Add it.")
    return pd.DataFrame({name: columns[name] for name in features}, X.index)


def text_columns(X: pd.DataFrame) -> list[str]:
    return [name for name, dtype in X.dtypes.items() if dtype.kind == "O"]


def require_few_texts(X: pd.DataFrame) -> None:
    for name in text_columns(X):
        if (count := X[name].nunique()) > _MOST_TEXTS:
            raise UserError(
                f"The feature {name} is text with {count:,} values, and the limit is "
                f"{_MOST_TEXTS}. Use numbers or conditions in its place."
            )


def require_numbers(X: pd.DataFrame, who: str) -> None:
    for name in text_columns(X):
        raise UserError(
            f"{who} needs numbers, and the feature {name} is text. Add "
            f"features.without={name}, or in "
            f"features.columns put a condition in its place, such as {name} == "
            f"{X[name].dropna().iloc[0]!r}."
        )


def _all_but_least(values: np.ndarray) -> list[int]:
    seen = np.flatnonzero(np.bincount(values)).tolist()
    return seen[1:] or seen
