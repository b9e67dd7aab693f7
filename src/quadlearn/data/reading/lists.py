"""Bare lists: numbers or labels with no header, one a line or in a run like [5, 8, 12]."""

import re
from collections.abc import Iterator

from quadlearn.data.reading.delimited import is_content, note_title
from quadlearn.data.reading.source import MAX_ROWS, Source, quoted
from quadlearn.data.reading.table import NAME_A_COLUMN, Column, Role, Table, role_of
from quadlearn.data.reading.values import GROUPED, LABEL, is_missing

Item = tuple[int, str]  # a line number and text from that line

_OPENING = re.compile(r"\s*+(?:[\w%]++\s*+(?::?=|<-)\s*+)?(?:\[|\{|c?\()")
# A number, a link to a field, or a spreadsheet's error where a number was.
_STARTS_WITH_VALUE = re.compile(r"\W*+\d|\S*/NumberField/\d|\s*+#")
_GAPS = re.compile(r"[,;|\t ]+")
_EDGES = ",;|\t \xa0\"'"


def read(source: Source, lines: list[str]) -> Table:
    content = [(index + 1, line) for index, line in enumerate(lines) if is_content(line)]
    if not content:
        raise source.error("There are no fields in the file. Save or download it again.")
    body = content[_title_length(content) :]
    title = lines[: body[0][0] - 1] if body else lines
    if not body or any(role_of(line) for line in title):
        raise source.error(f"No column says which fields are meant. {NAME_A_COLUMN}")

    if _OPENING.match(body[0][1]):
        items = _run(source, _inside_brackets(source, body))
    elif _is_run(source, body):
        items = _run(source, body)
    else:
        items = _one_a_line(source, body)
    numbers, cells = [], []
    for number, cell in items:
        numbers.append(number)
        cells.append(cell)
    note_title(source, title)
    role = Role.LABEL if any(map(LABEL.fullmatch, cells[:10])) else Role.NUMBER
    return Table(source, numbers, [Column("", role, cells)])


def _title_length(content: list[Item]) -> int:
    for index, (_, line) in enumerate(content):
        if _STARTS_WITH_VALUE.match(line) or is_missing(line.strip()) or _OPENING.match(line):
            return index
    return len(content)


def _inside_brackets(source: Source, body: list[Item]) -> list[Item]:
    first_number, first = body[0]
    body = [(first_number, _OPENING.sub("", first, count=1)), *body[1:]]
    last_number, last = body[-1][0], body[-1][1].rstrip("; \t")
    body[-1] = (last_number, last[:-1])
    for number, line in body:
        if re.search(r"[\[({]", line):
            raise source.error(f"Nested lists do not name their columns. {NAME_A_COLUMN}", number)
    if not last.endswith(("]", "}", ")")):
        raise source.error(
            "The file is cut off: the list has no closing bracket. Get the whole file.", last_number
        )
    return body


def _is_run(source: Source, body: list[Item]) -> bool:
    """Whether the values run on: all on one line, or over lines that break after a comma."""
    number, last = body[-1][0], body[-1][1].strip()
    if len(body) > 1:
        return not last.endswith(",") and all(line.rstrip().endswith(",") for _, line in body[:-1])
    if GROUPED.fullmatch(last) and _GAPS.search(last):
        raise source.error(
            f"{quoted(last)} may be one number or several. "
            "Write one number a line, without thousands separators.",
            number,
        )
    return not last.startswith('"') or last.count('"') > 2


def _run(source: Source, body: list[Item]) -> Iterator[Item]:
    count = 0
    for number, line in body:
        # In "5, 1,997" only the comma before a space parts two numbers.
        gaps = re.compile(r"[;|\t]|,\s") if re.search(r"[;|\t]|,\s\S", line) else _GAPS
        cells = [cell for part in gaps.split(line) if (cell := part.strip(_EDGES))]
        count += len(cells)
        source.check_limit(count, MAX_ROWS, "values", number)
        yield from ((number, cell) for cell in cells)


def _one_a_line(source: Source, body: list[Item]) -> Iterator[Item]:
    explained = False
    for number, line in body:
        cell = line.strip(_EDGES)
        if not cell.isdecimal() and _GAPS.search(cell) and not re.fullmatch(r"\d++,0++", cell):
            if not GROUPED.fullmatch(cell):
                raise source.error(
                    f"{quoted(cell)} is not a single number or label, and no header says what "
                    f"the columns are. {NAME_A_COLUMN}",
                    number,
                )
            if not explained:
                source.note(f"Read {quoted(cell)} and the like as one number each.", number)
                explained = True
        yield number, cell
