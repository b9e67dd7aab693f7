"""The cells of a table in any format, before they are typed. Every column has the same rows."""

import json
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet

from quadlearn.data.grid import blocks
from quadlearn.data.grid.cells import spelt
from quadlearn.data.grid.files import MAX_BYTES, File, decode, is_parquet, is_workbook, load
from quadlearn.data.grid.lines import first_content
from quadlearn.data.grid.sheet import Sheet, read_sheet
from quadlearn.data.grid.workbook import LINE_BREAK, best_sheet
from quadlearn.wording import counted

MOST_BYTES, MOST_ROWS = 4 * 10**9, 2 * 10**7  # of a plain CSV or Parquet file


@dataclass(frozen=True)
class Stored:
    """`head` has the first cells of each column, and `read` gives all those of some columns."""

    header: list[str]
    head: list[pa.Array]
    read: Callable[[list[int]], list[pa.ChunkedArray]]
    rows: int  # at most
    points_may_group: bool = False  # as in a file where a comma marks the decimals
    later: frozenset[int] = frozenset()  # columns that are known to have cells below the head


def opened(file: File, path: Path) -> Stored:
    file.check_limit(size := path.stat().st_size, MOST_BYTES, "bytes")
    if path.is_file() and (stored := _in_parts(file, pa.OSFile(str(path)))):
        return stored
    if size > MAX_BYTES:
        raise file.error(
            f"A file of over {MAX_BYTES:,} bytes must be Parquet, or standard CSV in UTF-8 on "
            "nearly every line. Write it so, or split it."
        )
    content = load(file, path)
    if len(content) != size and (stored := _in_parts(file, pa.BufferReader(content))):
        return stored
    if not is_workbook(content):
        return _of_sheet(read_sheet(file, decode(file, content)))
    file, lines = best_sheet(file, content, lambda lines: "\t" in first_content(lines, 1), spelt)
    sheet = read_sheet(file, "\n".join(lines))
    rows = [[cell.replace(LINE_BREAK, "\n") for cell in row] for row in sheet.rows]
    return _of_sheet(replace(sheet, rows=rows))


def _in_parts(file: File, source: pa.NativeFile) -> Stored | None:
    """Of Parquet, and of a large CSV file, only the columns in use are read."""
    if is_parquet(source.read_at(4, 0)):
        return _Parquet(file, source).stored
    if source.size() <= blocks.BLOCK_BYTES or not (parts := blocks.divided(file, source)):
        return None
    file.check_limit(len(parts), MOST_ROWS, "rows")
    rest = _of_sheet(parts.sheet)
    return replace(
        rest, read=lambda places: parts.columns(places, rest.read(places)), rows=len(parts)
    )


def _of_sheet(sheet: Sheet) -> Stored:
    columns = [*zip(*sheet.rows, strict=True)]
    arrays = [pa.array(cells, pa.string()) for cells in columns]
    return Stored(
        sheet.header,
        [each[: blocks.HEAD_ROWS] for each in arrays],
        lambda places: [pa.chunked_array([arrays[at]]) for at in places],
        len(sheet.rows),
        points_may_group=sheet.separator == ";",
        later=frozenset(at for at, cells in enumerate(columns) if any(cells)),
    )


class _Parquet:
    def __init__(self, file: File, source: pa.NativeFile) -> None:
        self._file = file
        self._table = pyarrow.parquet.ParquetFile(source, buffer_size=2**16, pre_buffer=False)
        file.check_limit(rows := self._table.metadata.num_rows, MOST_ROWS, "rows")
        if (first := next(self._table.iter_batches(blocks.HEAD_ROWS), None)) is None:
            raise file.error("There is no row of data. Give a table with some rows.")
        self._ranges = range_indexes(self._table.schema_arrow, rows)
        self._names = [*first.column_names, *self._ranges]
        head = [*first.columns, *(each[: len(first)] for each in self._ranges.values())]
        # pandas stores the index of a filtered frame under such a name.
        header = ["" if name.startswith("__index_") else name for name in self._names]
        self._is_filled = self._filled_rows(np.argsort([_is_blank(each).sum() for each in head]))
        if self._is_filled is not None:
            head = [each.filter(self._is_filled[: len(first)]) for each in head]
        self.stored = Stored(header, head, self._read, rows)

    def _read(self, places: list[int]) -> list[pa.ChunkedArray]:
        columns = self._whole_columns(places)
        return columns if self._is_filled is None else [x.filter(self._is_filled) for x in columns]

    def _whole_columns(self, places: list[int]) -> list[pa.ChunkedArray]:
        names = [self._names[at] for at in places]
        table = self._table.read([name for name in names if name not in self._ranges])
        ranges = {name: pa.chunked_array([each]) for name, each in self._ranges.items()}
        return [ranges[name] if name in ranges else table[name] for name in names]

    def _filled_rows(self, places: np.ndarray) -> np.ndarray | None:
        """Which rows have any cell, or None if all do. The fullest column mostly settles that."""
        is_empty = np.ones(self._table.metadata.num_rows, bool)
        for at in places:
            is_empty &= _is_blank(*self._whole_columns([at]))
            if not is_empty.any():
                return None
        if is_empty.all():
            raise self._file.error("There is no row of data. Give a table with some rows.")
        self._file.note(f"Skipped {counted(is_empty.sum(), 'empty row')}.")
        return ~is_empty


def range_indexes(schema: pa.Schema, rows: int) -> dict[str, pa.Array]:
    """A named index of evenly spaced numbers, which pandas stores as a description only."""
    described: list[Any] = json.loads((schema.metadata or {}).get(b"pandas", "{}")).get(
        "index_columns", []
    )
    ranges = {
        str(each["name"]): range(each["start"], each["stop"], each["step"])
        for each in described
        if isinstance(each, dict) and each.get("name") not in (None, *schema.names)
    }
    return {name: pa.array(each, pa.int64()) for name, each in ranges.items() if len(each) == rows}


def _is_blank(cells: pa.Array | pa.ChunkedArray) -> np.ndarray:
    if pa.types.is_dictionary(cells.type):
        cells = cells.cast(cells.type.value_type)
    if pa.types.is_string(cells.type) or pa.types.is_large_string(cells.type):
        return np.asarray(pc.equal(pc.utf8_trim_whitespace(cells.fill_null("")), ""))
    return np.asarray(cells.is_null(nan_is_null=True))
