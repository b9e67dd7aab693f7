"""A text as one plain table: its separator, its header and its rows.

The first lines decide the layout. Each line that is then skipped or taken in doubt is noted.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from statistics import median_low, mode

from quadlearn.data.grid import latex
from quadlearn.data.grid.cells import unquoted, without_fonts
from quadlearn.data.grid.downloads import (
    ANNOUNCES,
    announced_in,
    bracketed_rows,
    in_square_brackets,
)
from quadlearn.data.grid.files import MAX_CELLS, File, quoted, split_lines
from quadlearn.data.grid.header import FIRST_ROWS, count_filled, header_of, is_number
from quadlearn.data.grid.lines import (
    COMMENT,
    HEAD_LINES,
    RULE,
    SEPARATORS,
    SPACES,
    Row,
    commented,
    is_content,
    records,
    split,
)
from quadlearn.data.grid.lists import listed_rows
from quadlearn.wording import counted

_DATA = re.compile(r"(?m)^\s*+(?:\w++ )?data\s*+(?::?=|<-)")
_SEPARATOR_LINE = re.compile(r"\Asep=.[ \t]*+(?=\n)")  # which Excel writes
_TOTAL = re.compile(r"(?i)(?:grand )?totals?:?")
_KEY = re.compile(r"[^\W\d][^:,;|\t]{0,60}:(?=\s|$)")


@dataclass(frozen=True)
class Sheet:
    """`header` is blank where the text has none. Each row is as wide as it, and starts on a line.

    A text that `is_csv` has each line that is standard CSV of that width read as such.
    """

    header: list[str]
    rows: list[list[str]]
    lines: list[int]
    separator: str = ""
    is_csv: bool = False


def read_sheet(file: File, text: str) -> Sheet:
    text = _SEPARATOR_LINE.sub("", text)
    if latex.OPENS_TABLE.search(text):
        return _of_rows(file, _latex_rows(file, text))
    announced, promised = announced_in("\n".join(text.split("\n", HEAD_LINES)[:HEAD_LINES]))
    if not announced and (listed := listed_rows(file, text)):
        return _of_rows(file, listed, text.split("\n", listed[0][0] - 1)[:-1])
    lines = split_lines(file, text)
    if announced and (data := _DATA.search(head := "\n".join(lines[:HEAD_LINES]))):
        found = _bracketed(file, commented(lines), head.count("\n", 0, data.end()), announced)
        rows = ((line, [unquoted(cell.strip()) for cell in cells]) for line, cells in found)
        sheet = _of_width(file, announced, _stripped(file, rows))
    else:
        sheet = _delimited(file, lines, announced)
    if (count := len(sheet.rows) + sum(count for _, count in file.apart)) < promised:
        file.note(f"The download has {count:,} of the {promised:,} rows that it announces.")
    return sheet


def _of_rows(file: File, found: Iterable[Row], above: Sequence[str] = ()) -> Sheet:
    rows = _stripped(file, found)
    header = header_of(file, rows[:FIRST_ROWS], above)
    body = [(line, [*map(without_fonts, cells)]) for line, cells in rows[header.rows :]]
    return _of_width(file, header.names, body)


def _latex_rows(file: File, text: str) -> list[Row]:
    """A table may go on in another, with the same header or with none."""
    lines, spans = latex.flattened(text)
    tables = [
        [(at + 1, re.split(r"(?<!\\)&", lines[at])) for at in span if is_content(lines[at])]
        for span in spans
    ]
    tables = [_stripped(file, table) for table in tables if table]
    for line, cells in (table[0] for table in tables[1:]):
        if cells != tables[0][0][1] and not any(map(is_number, cells)):
            raise file.error("Another table starts here. Keep one table in a file.", line)
    return [row for table in tables for row in table]


def _bracketed(file: File, lines: list[str], start: int, header: list[str]) -> Iterator[Row]:
    closes = (
        at for at in range(start + 1, len(lines)) if lines[at].lstrip().startswith(("]", "}"))
    )
    span = range(start, next(closes, len(lines) - 1) + 1)
    text = in_square_brackets("\n".join(lines[span.start : span.stop]))
    return bracketed_rows(file, text, text.index("[") + 1, span, header)


def _delimited(file: File, typed: list[str], announced: list[str]) -> Sheet:
    lines, quiet = commented(typed), replace(file, quiet=True)
    content = (at for at, line in enumerate(lines) if is_content(line))
    start = next((at for at in content if not ANNOUNCES.search(lines[at][:300])), len(lines))
    head = list(islice(filter(is_content, lines[start:]), HEAD_LINES))
    separator = _separator(head)
    widths = [len(split(line, separator)) for line in head]
    file.check_limit(median_low(widths or [0]) * sum(map(bool, lines)), MAX_CELLS, "cells")
    if len(set(widths)) > 1:
        _refuse_records(file, head)
    has_rule = any(re.fullmatch(RULE, line) for line in lines[start : start + HEAD_LINES])
    is_csv = separator != SPACES and not (separator == "|" and has_rule)

    # Brackets may or may not hold a cell together, so lines without them tell the width best.
    sure = [n for line, n in zip(head, widths, strict=True) if n > 1 and not {"[", "{"} & {*line}]
    width = mode(sure or widths or [0]) * is_csv
    first = records(quiet, lines, range(start, len(lines)), separator, width)
    first_rows = _stripped(file, islice(first, FIRST_ROWS))
    header = header_of(file, first_rows, lines[:start], separator, announced)
    width = len(header.names) * is_csv

    skipped: list[int] = []
    marked: list[int] = []

    def is_row(at: int) -> bool:
        if is_content(line := lines[at]):
            return True
        fits = line == typed[at] and header.fits(line, split(line, separator, width))
        (marked if fits else skipped).append(at + 1)
        return fits

    # The header's last row is read again, as it may have several lines.
    top = first_rows[header.rows - 1][0] - 1 if header.rows else start * any(header.names)
    found = records(file, lines, range(top, len(lines)), separator, width, is_row)
    rows = _stripped(file, found)[bool(header.rows) :]
    sheet = _of_width(file, header.names, rows, ends_abruptly=bool(lines[-1]))
    sheet = replace(sheet, separator=separator, is_csv=is_csv)
    _account_for(file, lines, skipped, marked, sheet)
    return sheet


def _separator(head: list[str]) -> str:
    """The one that splits most lines into the same number of cells. Spaces are the last resort."""

    def agreement(separator: str) -> float:
        widths = Counter(len(split(line, separator)) for line in head)
        divided = [count for width, count in widths.items() if width > 1]
        if 2 * sum(divided) <= len(head):
            return 0
        return max(divided) if separator == SPACES else sum(divided) + max(divided) / len(head)

    return max(SEPARATORS, key=agreement)


def _refuse_records(file: File, head: list[str]) -> None:
    keys = Counter(key[0] for line in head if (key := _KEY.match(line)))
    if len(keys) > 1 and 2 * keys.total() > len(head):
        raise file.error(
            f"These are records, with each value on a line of its own after a name such as "
            f"{quoted(next(iter(keys)))}. Write a row for each object, under a header."
        )


def _stripped(file: File, rows: Iterable[Row]) -> list[tuple[int, list[str]]]:
    kept, count = [], 0
    for line, cells in rows:
        file.check_limit(count := count + len(cells), MAX_CELLS, "cells")
        kept.append((line, [cell.strip() for cell in cells]))
    return kept


def _of_width(
    file: File, header: list[str], rows: list[tuple[int, list[str]]], ends_abruptly: bool = False
) -> Sheet:
    """Programs that write CSV may leave out the empty cells at the end of a row."""
    width = len(header)
    _note_skipped(file, [line for line, cells in rows if not any(cells)], "empty row")
    repeats = [line for line, cells in rows if cells == header and any(cells)]
    _note_skipped(file, repeats, "repeated header")
    kept = [row for row in rows if row[1] != header and any(row[1])]
    is_lone = count_filled(header) > 2 and kept and count_filled(kept[-1][1]) == 1
    if is_lone and " " in kept[-1][1][0]:
        file.note("Skipped a line of text below the table.", kept.pop()[0])
    if kept and _TOTAL.fullmatch(kept[-1][1][0]):
        file.note("Skipped a row of totals.", kept.pop()[0])
    if not kept:
        raise file.error("There is no row of data. Give a table with a header and some rows.")
    if wide := next((row for row in kept if any(row[1][width:])), None):
        raise file.error(
            f"This row has {len(wide[1])} values for {counted(width, 'column')}. "
            "Name every column, and put quotes around a value that holds the separator.",
            wide[0],
        )
    named = max((at + 1 for at, name in enumerate(header) if name), default=width)
    if short := [line for line, cells in kept if len(cells) < named]:
        if ends_abruptly and short == [kept[-1][0]]:
            raise file.error(
                "The file is cut off. Get the whole file, or delete this line.", short[0]
            )
        file.note(
            f"{counted(len(short), 'row')} with fewer cells than the header, from here on. Took "
            "the last cells to be empty: check that none is missing before them.",
            short[0],
        )
    padded = [[*cells[:width], *[""] * (width - len(cells))] for _, cells in kept]
    return Sheet(header, padded, [line for line, _ in kept])


def _account_for(
    file: File, lines: list[str], skipped: list[int], marked: list[int], sheet: Sheet
) -> None:
    """Note the lines that were `skipped` and might have been rows, and the `marked` ones that were
    taken for rows."""
    width, empty, others = len(sheet.header), [], []
    for number in skipped:
        line, is_among_rows = lines[number - 1], sheet.lines[0] < number < sheet.lines[-1]
        cells = split(line, sheet.separator)
        if not any(map(str.strip, cells)):
            if len(cells) == width or (is_among_rows and (cells or width == 1)):
                empty.append(number)
        elif is_among_rows or (len(cells) == width and re.search(r"\d", line)):
            others.append(number)
    _note_skipped(file, empty, "empty row")
    _note_skipped(file, others, "line", " that would not fit the columns, as comments")
    if marked := [number for number in marked if COMMENT.match(lines[number - 1])]:
        file.note(
            f"Read {counted(len(marked), 'line')} such as {quoted(lines[marked[0] - 1])} as data, "
            "for fitting the columns. Delete any that is a comment.",
            marked[0],
        )


def _note_skipped(file: File, lines: list[int], what: str, why: str = "") -> None:
    if lines:
        file.note(f"Skipped {counted(len(lines), what)}{why}.", lines[0])
