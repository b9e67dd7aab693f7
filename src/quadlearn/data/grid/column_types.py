"""A column of cells as an array of whole numbers, real numbers or text, with its gaps.

Cells from every format are typed here and by the same rules. Each distinct cell is read once.
"""

import math
import re
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from quadlearn.data.grid.cells import (
    GROUPED,
    INFINITY,
    NO_VALUE,
    ambiguous_number,
    first_merged,
    may_be_codes,
    number_in,
    spelt,
)
from quadlearn.data.grid.files import File, quoted, text_option
from quadlearn.formulas.operations import EXACT_LIMIT, is_small_integer
from quadlearn.wording import counted

# What a column is known to hold, so that it is not guessed. "typed" is text, exactly as it stands.
Holds = Literal["numbers", "text", "typed"]

_NONE = np.array(None)
_PLAIN_NUMBER = r"^-?\d{1,15}(\.\d+)?([eE][-+]?\d\d?)?$"
_MAY_BE_A_NUMBER = rf"^((?i:true|false)|[YN]|{INFINITY}|[^\pL\[]*\pN[^\pL\[]*([eE][-+]?\d+)?)$"
_FRACTION = re.compile(r"([-+]?\d{1,4000})\s*/\s*([1-9]\d{0,4000})")
_LIST_OF_INTEGERS = re.compile(r"\[ *+(?:-?\d++(?: *+, *+-?\d++)*+)? *+\]")


def as_array(
    file: File,
    name: str,
    array: pa.ChunkedArray,
    holds: Holds | None = None,
    points_may_group: bool = False,
) -> np.ndarray:
    if pa.types.is_dictionary(array.type):
        array = array.cast(array.type.value_type)
    if holds in (None, "numbers") and (numbers := _stored_numbers(array)) is not None:
        return numbers
    encoded = pc.dictionary_encode(_as_strings(array)).combine_chunks()
    trimmed = pc.utf8_trim_whitespace(encoded.dictionary)
    distinct, codes = encoded.dictionary, encoded.indices.to_numpy()
    if trimmed != distinct:
        again = trimmed.dictionary_encode()
        distinct, codes = again.dictionary, again.indices.to_numpy()[codes]
    if holds == "typed":
        return np.where(_matches(distinct, "^$"), _NONE, np.asarray(distinct))[codes]
    cells = _Cells(file, name, _without_common_quotes(distinct), np.bincount(codes))
    numbers = None if holds == "text" else cells.numbers(holds is None, points_may_group)
    return (cells.texts() if numbers is None else numbers)[codes]


def storable(column: pd.Series) -> pd.Series:
    """A frame's column in a type that Parquet holds whole."""
    is_category = isinstance(column.dtype, pd.CategoricalDtype)
    kind = column.cat.categories.dtype if is_category else column.dtype
    # Objects may mix types, or be long integers.
    if kind == "object" or kind.kind == "c" or isinstance(kind, pd.IntervalDtype | pd.PeriodDtype):
        return column.astype(object).map(_as_cell, na_action="ignore").astype("string")
    return column


def whole_if_it_can_be(column: np.ndarray) -> np.ndarray:
    """12.0 is whole."""
    is_whole = column.dtype.kind == "f" and is_small_integer(column[:8]).all()
    return column.astype(np.int64) if is_whole and is_small_integer(column).all() else column


def respelt(text: str) -> str:
    """A list of integers as formulas write it: [2,4] as [2, 4]."""
    return text.replace(" ", "").replace(",", ", ") if _LIST_OF_INTEGERS.fullmatch(text) else text


@dataclass(frozen=True)
class _Cells:
    """The distinct cells of a column, and how often each occurs."""

    file: File
    name: str
    distinct: pa.Array
    counts: np.ndarray

    def numbers(self, may_be_names: bool, points_may_group: bool) -> np.ndarray | None:
        """Their values, if most of the filled cells are numbers."""
        is_plain = _matches(self.distinct, _PLAIN_NUMBER)
        is_empty, is_other = np.zeros((2, len(is_plain)), bool)
        rest = self.distinct.filter(~is_plain)
        is_empty[~is_plain], is_other[~is_plain] = _is_gap(rest), _matches(rest, _MAY_BE_A_NUMBER)
        if is_empty.all():
            return np.full(len(is_empty), np.nan)
        half = self.counts[~is_empty].sum() / 2
        if self.counts[is_plain | is_other].sum() <= half:
            return None
        others = self._at(is_other)
        values = self._values(is_plain, is_other, [*map(_value, others)])
        is_number = pd.notna(values)
        words = self._at(is_word := ~is_number & ~is_empty)
        has_letters = any(len(word) == 1 and word.isalpha() for word in words)
        if self.counts[is_number].sum() <= half or (has_letters and {"Y", "N"} & {*others}):
            return None
        merged = self._merged(values, is_number)
        if may_be_names and (doubt := self._sign_of_names(is_number, merged)):
            self._note(f"is text, since {doubt}. If it holds numbers, write them plainly")
            return None
        marked = self._at(is_number) if points_may_group or others else []
        if ambiguous := ambiguous_number(marked, points_may_group):
            raise self.file.error(f"Column {quoted(self.name)} {ambiguous[1]}.")
        keep = f"To keep its cells as they are, pass {text_option(self.name)}"
        if words:
            count = counted(self.counts[is_word].sum(), "cell")
            self._note(
                f"is mostly numbers. Took {count} such as {quoted(words[0])} to be missing. {keep}"
            )
        if merged:
            self._note(f"has {merged}, which are read as one number. {keep}")
        if grouped := next(filter(_has_thousands, others), None):
            self._note(f"has cells such as {quoted(grouped)}, each read as one number. {keep}")
        return whole_if_it_can_be(values)

    def texts(self) -> np.ndarray:
        texts, is_gap = np.asarray(self.distinct).copy(), _is_gap(self.distinct)
        keep = f"To keep its cells as they are, pass {text_option(self.name)}"
        if len(lists := np.flatnonzero(pc.starts_with(self.distinct, "["))):
            texts[lists] = [*map(respelt, texts[lists])]
            if merged := self._merged(texts, ~is_gap):
                self._note(f"has {merged}, which are read as one list. {keep}")
        if word := next(filter(None, texts[is_gap]), None):
            self._note(f"has cells such as {quoted(word)}, which are read as missing. {keep}")
        return np.where(is_gap, _NONE, texts)

    def _values(
        self, is_plain: np.ndarray, is_other: np.ndarray, others: list[int | float]
    ) -> np.ndarray:
        """Floats, unless these would round an integer. Formulas keep the others exact."""
        values = np.full(len(is_plain), np.nan)
        values[is_plain] = self.distinct.filter(is_plain).cast(pa.float64())
        if not any(type(each) is int and abs(each) >= EXACT_LIMIT for each in others):
            values[is_other] = others
            return values
        exact, is_whole = values.astype(object), is_small_integer(values)
        exact[is_whole] = values[is_whole].astype(np.int64).tolist()
        exact[is_other] = others
        fits = all(type(each) is int and abs(each) < 2**63 for each in exact)
        return exact.astype(np.int64) if fits else exact

    def _sign_of_names(self, is_number: np.ndarray, merged: str | None) -> str | None:
        """Why cells that could be numbers are more likely codes or labels."""
        if merged and may_be_codes(self._at(is_number)):
            return f"{merged} would be one number"
        if padded := self._at(_matches(self.distinct, r"^0\d+$")):
            return f"{quoted(padded[0])} starts with 0"
        # Beside 5 and 20, 1_000 is Python's thousand. Beside 3_1 or alone, 10_130 is a knot.
        is_joined = _matches(self.distinct, r"^\d+_\d+$")
        if (is_joined & ~is_number).any() or (is_joined == is_number).all():
            return f"{quoted(self._at(is_joined)[0])} looks like a name"
        return None

    def _merged(self, values: np.ndarray, among: np.ndarray) -> str | None:
        """Two cells that have one value, in words."""
        pair = first_merged(values[among]) or ()
        cells = (self.distinct[at].as_py() for at in np.flatnonzero(among)[[*pair]])
        return " and ".join(map(quoted, cells)) or None

    def _at(self, among: np.ndarray) -> list[str]:
        return self.distinct.filter(among).to_pylist()

    def _note(self, message: str) -> None:
        self.file.note(f"Column {quoted(self.name)} {message}.")


def _stored_numbers(array: pa.ChunkedArray) -> np.ndarray | None:
    """The numbers of a typed column, unless only their text keeps them exact."""
    if pa.types.is_boolean(array.type) or pa.types.is_signed_integer(array.type):
        numbers = array.cast(pa.int64()).to_numpy()
        return None if array.null_count and (abs(numbers) >= EXACT_LIMIT).any() else numbers
    if not pa.types.is_floating(array.type):
        return None
    numbers = array.cast(pa.float64()).to_numpy()
    if array.type == pa.float32():  # its 0.1 stands for a tenth, not for 0.100000001
        decimals = array.cast(pa.string()).cast(pa.float64()).to_numpy()
        numbers = np.where(numbers == np.floor(numbers), numbers, decimals)
    return whole_if_it_can_be(numbers)


def _as_strings(array: pa.ChunkedArray) -> pa.ChunkedArray:
    kind = array.type
    if pa.types.is_string(kind) or pa.types.is_large_string(kind) or pa.types.is_integer(kind):
        return array.cast(pa.large_string() if array.nbytes >= 2**30 else pa.string()).fill_null("")
    return pa.chunked_array([[*map(spelt, array.to_pylist())]], pa.string())


def _without_common_quotes(distinct: pa.Array) -> pa.Array:
    """Some exports quote their text twice."""
    is_quoted = pc.any(pc.starts_with(distinct, '"')).as_py()
    if is_quoted and _matches(distinct, r'(?s)^(".+")?$').all():
        return pc.utf8_slice_codeunits(distinct, 1, -1)
    return distinct


def _matches(cells: pa.Array, pattern: str) -> np.ndarray:
    return np.asarray(pc.match_substring_regex(cells, pattern))


def _is_gap(cells: pa.Array) -> np.ndarray:
    return _matches(cells, f"(?i)^({'|'.join(sorted(NO_VALUE))})$")


def _has_thousands(cell: str) -> bool:
    return bool(GROUPED.fullmatch(cell.lstrip("-"))) and type(number_in(cell)) is int


def _value(cell: str) -> int | float:
    """NaN for a cell that is no number, or too large a one."""
    cell = cell.replace("\u2212", "-")
    if re.fullmatch(INFINITY, cell):
        return -math.inf if cell[0] == "-" else math.inf
    if fraction := _FRACTION.fullmatch(cell):
        ratio = Fraction(int(fraction[1]), int(fraction[2]))
        if ratio.denominator == 1:
            return ratio.numerator
        return float(ratio) if abs(ratio) < 1e300 else math.nan
    number = {"Y": 1, "N": 0}.get(cell, number_in(cell))
    return math.nan if number is None or abs(number) == math.inf else number


def _as_cell(value: object) -> str:
    return str(value.tolist() if isinstance(value, np.ndarray) else value)
