"""A list of rows, as Python, Sage, GAP, GP, Magma and Mathematica print it. It is never run."""

import re
from typing import NamedTuple

from quadlearn.data.grid.cells import STRING
from quadlearn.data.grid.files import File
from quadlearn.data.grid.lines import Row

_OPENING, _CLOSING = "[({<", "])}>"
_GAP = r"(?:\s++|(?:#|//|\\\\).*)*+"
# Above the rows may stand a header, and before them a name, as in `groups := [` or `%1 = [`.
_START = re.compile(
    rf"{_GAP}(?:(?P<header>[^\W\d][^\n=\[({{]*+)\n{_GAP})?"
    rf"(?:(?:Out\[\d++\]|[\w%]++) *+:?= *+{_GAP})?(?=[\[({{])"
)
_BETWEEN = re.compile(rf"[ \t,;~]*+(?:(?:#|//|\\\\).*)?(?:\n{_GAP}|\Z)")
_BEFORE_ITEM = re.compile(_GAP)
_TEXT = rf"{STRING}|'(?:[^'\\\n]++|\\.)*+'"
_MARK = re.compile(rf"(?<![\w)\]}}])(?:{_TEXT})|[][(){{}},;]|<(?=[-\d\"])|(?<=[\w\"\]])>")
_NAMED_VALUE = re.compile(rf"[\[\s]*+\{{\s*+(?:{_TEXT}|[-\w]++)\s*+:")


class _List(NamedTuple):
    """Places in the text: the start and end of each item, and the end of the list."""

    items: list[tuple[int, int]]
    end: int


def listed_rows(file: File, text: str) -> list[Row] | None:
    """None unless the text is one list of rows, or has a row in brackets on each line."""
    if not (start := _START.match(text)):
        return None
    if not start["header"] and _NAMED_VALUE.match(text, start.end()):
        raise file.error("This is JSON or a dictionary, not a table. Save it as CSV or Parquet.")
    text = text[: start.end()] + text[start.end() :].replace("\\\n", "")  # GAP breaks long lines
    lists: list[_List] = []
    position = start.end()
    while position < len(text):
        if not (found := _list_at(text, position)):
            if not lists and not start["header"] and _opens_rows(text, position):
                raise file.error("The list of rows is not closed. Get the whole file.")
            return None
        if not (gap := _BETWEEN.match(text, found.end)):
            return None
        lists.append(found)
        position = gap.end()
    if len(lists) == 1 and start["header"]:
        return None
    rows = _numbered(text, _rows_in(file, text, lists[0]) if len(lists) == 1 else lists)
    if start["header"]:
        names = re.split(r"\s*+[,;\t]\s*+|\s++", start["header"].strip())
        rows.insert(0, (text.count("\n", 0, start.start("header")) + 1, names))
    uneven = next((row for row in rows if len(row[1]) != len(rows[0][1])), None)
    if len(lists) > 1:  # lists of several lengths are the cells of one column
        return None if uneven or len(rows[0][1]) < 2 else rows
    if uneven:
        raise file.error(
            f"This row has {len(uneven[1])} values, and the first has {len(rows[0][1])}. "
            "Give each row a value for every column.",
            uneven[0],
        )
    return rows


def _opens_rows(text: str, start: int) -> bool:
    inner = _BEFORE_ITEM.match(text, start + 1)
    return bool(inner and _list_at(text, inner.end()))


def _list_at(text: str, start: int) -> _List | None:
    """None unless a bracket opens there, and is closed."""
    if not text.startswith(tuple(_OPENING), start):
        return None
    items, depth, begin = [], 0, start + 1
    for mark in _MARK.finditer(text, start):
        depth += (mark[0] in _OPENING) - (mark[0] in _CLOSING)
        if depth == 0 or (depth == 1 and mark[0] in ",;"):
            gap = _BEFORE_ITEM.match(text, begin, mark.start())
            assert gap is not None
            if depth or gap.end() < mark.start():  # a comma may follow the last item
                items.append((gap.end(), mark.start()))
            begin = mark.end()
        if depth == 0:
            return _List(items, mark.end())
    return None


def _rows_in(file: File, text: str, outer: _List) -> list[_List]:
    """The lists within a list, or the rows of a matrix as GP prints it: [1, 2; 3, 4]."""
    if ends := [at + 1 for at, (_, end) in enumerate(outer.items) if text[end] == ";"]:
        parts = map(slice, [0, *ends], [*ends, None])
        return [_List(items, items[-1][1]) for part in parts if (items := outer.items[part])]
    rows = []
    for start, end in outer.items:
        row = _list_at(text, start)
        if not (row and _BEFORE_ITEM.fullmatch(text, row.end, end)):
            raise file.error(
                "The items of this list are not all rows in brackets. Print it as in "
                "[[1, 2], [3, 4]], or with one row on each line.",
                text.count("\n", 0, start) + 1,
            )
        rows.append(row)
    return rows


def _numbered(text: str, rows: list[_List]) -> list[Row]:
    numbered: list[Row] = []
    line, counted_to = 1, 0
    for items, end in rows:
        start = items[0][0] if items else end
        line, counted_to = line + text.count("\n", counted_to, start), start
        cells = [_cell(text[slice(*item)].strip()) for item in items]
        if len(cells) == 1 and re.fullmatch(r"[-\d\s./]++", cells[0]):  # a row of Sage's matrix
            cells = cells[0].split()
        numbered.append((line, cells))
    return numbered


def _cell(item: str) -> str:
    if re.fullmatch(_TEXT, item):
        return re.sub(r"""\\([\\"'])""", r"\1", item[1:-1])
    return re.sub(r"\s*\n\s*+", " ", item)
