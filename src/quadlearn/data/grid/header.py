"""Which of a table's first rows names its columns, and which are a title or data."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import zip_longest
from statistics import median_low

from quadlearn.data.grid.cells import INFINITY, column_name, formula_name, is_missing, number_in
from quadlearn.data.grid.files import File, rename_option
from quadlearn.data.grid.lines import COMMENT, HEAD_LINES, RULE, SPACES, split
from quadlearn.wording import counted

FIRST_ROWS = 2 * HEAD_LINES  # all that the decision looks at
_ONLY_IN_DATA = re.compile(r"\[[^A-Za-z]*+$|-\d|\d++[.,/]\d++$")
_Rows = Sequence[tuple[int, list[str]]]


@dataclass(frozen=True)
class Header:
    names: list[str]  # blank if there are none
    rows: int  # how many of the first rows are no data
    numeric: list[int]  # the columns that hold mostly numbers

    def fits(self, line: str, cells: list[str]) -> bool:
        """Whether a line that looks like a comment or like layout is a row, as #2CP2,0,2 is."""
        cells = [cell.strip() for cell in cells]
        goes_on = line.count('"') % 2 and len(cells) > 1  # in the next line, within its quotes
        if not (any(cells) and (goes_on or len(cells) == len(self.names))):
            return False
        if count_filled(cells) == 1 and " " in cells[0]:  # prose, which a spreadsheet pads
            return False
        are_numbers = all(is_number(c) or is_missing(c) for c in _at(cells, self.numeric))
        return are_numbers and not re.fullmatch(RULE, line) and cells[0] not in ("//", "\\\\")


def header_of(
    file: File, rows: _Rows, above: Sequence[str], separator: str = "", given: Sequence[str] = ()
) -> Header:
    """A title has few cells. A header has words where the rows have numbers.

    `above` are the lines before the first row, and `given` the names if the file announces them.
    """
    if given or not rows:
        return Header([*given], 0, _numeric_columns(rows))
    usual = median_low([count_filled(cells) for _, cells in rows[:HEAD_LINES]])
    start = next(at for at, (_, cells) in enumerate(rows) if 3 * count_filled(cells) >= 2 * usual)
    if start:
        file.note(f"Skipped {counted(start, 'line')} above the table.", rows[0][0])
    (line, first), body = rows[start], rows[start + 1 :]
    if body and all(len(cells) == len(first) + 1 and cells[-1] for _, cells in body[:HEAD_LINES]):
        file.note("The rows have one cell more than the header. Took it as an index.", line)
        first = ["", *first]
    numeric = _numeric_columns(body)
    if not _are_names(first, numeric):
        numeric = _numeric_columns(rows[start:])
        if not start and (names := _in_last_comment(above, separator, len(first), numeric)):
            file.note("Took the comment above the rows for their header.")
            return Header(names, 0, numeric)
        file.note(f"There is no header. Name a column by its number, as in {rename_option('1')}.")
        return Header([""] * len(first), start, numeric)
    if body and _is_second_header(body[0][1], _numeric_columns(body[1:])):
        file.note("Skipped a second header row.", body[0][0])
        return Header(first, start + 2, numeric)
    return Header(first, start + 1, numeric)


def _are_names(cells: list[str], numeric: list[int]) -> bool:
    if any(map(_ONLY_IN_DATA.match, cells)):
        return False
    if numeric:
        return any(map(_is_word, _at(cells, numeric)))
    return not any(is_number(cell) or cell.startswith("[") for cell in cells)


def _in_last_comment(
    lines: Sequence[str], separator: str, width: int, numeric: list[int]
) -> list[str] | None:
    """The names in it, if it fits the columns. numpy writes its header so."""
    comment = next((line for line in reversed(lines) if line.strip()), "")
    if not COMMENT.match(comment):
        return None
    for each in filter(None, [separator, ",", SPACES]):
        names = [cell.strip() for cell in split(comment.lstrip("#/\\ \t"), each)]
        distinct = {formula_name(column_name(name)) for name in names} - {""}
        if len(names) == len(distinct) == width and _are_names(names, numeric):
            return names
    return None


def _is_second_header(cells: list[str], numeric: list[int]) -> bool:
    """Longer names, or units."""
    filled = [cell for cell in _at(cells, numeric) if cell]
    are_names = any(map(_is_word, filled)) and all(_is_word(c) or is_missing(c) for c in filled)
    return are_names or all(map(is_missing, cells))


def _numeric_columns(rows: _Rows) -> list[int]:
    head = [cells for _, cells in rows[:HEAD_LINES]]
    columns = ([cell for cell in column if cell] for column in zip_longest(*head, fillvalue=""))
    return [at for at, cells in enumerate(columns) if 2 * sum(map(is_number, cells)) > len(cells)]


def _at(cells: Sequence[str], places: list[int]) -> list[str]:
    return [cells[at] for at in places if at < len(cells)]


def count_filled(cells: Sequence[str]) -> int:
    return sum(map(bool, cells))


def is_number(cell: str) -> bool:
    return number_in(cell) is not None or bool(re.fullmatch(rf"{INFINITY}|-?\d+/\d+", cell))


def _is_word(cell: str) -> bool:
    return not (is_number(cell) or is_missing(cell)) and any(map(str.isalpha, cell))
