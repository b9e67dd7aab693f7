"""Tables in text: a header, then a row a line, with any of the usual separators."""

import csv
import re
from collections.abc import Iterator, Sequence
from itertools import islice

from quadlearn.data.reading.source import MAX_COLUMNS, Source, counted, quoted
from quadlearn.data.reading.table import Row, Table, collect, names_fields, role_of

HEAD_LINES = 100  # how far down a header may be
_HEADER_LENGTH = 100_000  # a longer line is data, and slow to split in every way
SPACES = " "  # as a separator: any run of white space
_SEPARATORS = ("\t", ";", ",", "|", SPACES)

# Not comments: a spreadsheet's #N/A, #REF! or ##### in place of a value, and a column named #.
_COMMENT = re.compile(r"\s*+(?:#(?!N/?[AVD]\b|[A-Z/0]++[!?]|#*+[,;|]|##++\s*+$)|//|\\\\)")
_EMPTY_ROW = r'(?:[\s,;|]|"")*+'
_RULE = r"[\s|:+]*+[-=]{2}[-=\s|:+]*+"
_CODE_FENCE = r"\s*+(?:```|~~~)\w*+\s*+"
_LAYOUT = re.compile(f"{_EMPTY_ROW}|{_RULE}|{_CODE_FENCE}")
_SPACED_CELL = re.compile(r'"([^"]*+)"|(\[[^\[\]]*+\]|[^ \t]++)')
_TWO_WORDS = re.compile(r"\b(class|galois|fundamental|root) (?=number|no\b|group|disc)", re.I)


def is_content(line: str) -> bool:
    """False for comments, empty rows, rules and code fences."""
    return line[:1].isalnum() or not (_LAYOUT.fullmatch(line) or _COMMENT.match(line))


def read(source: Source, lines: list[str]) -> Table | None:
    """The table under the likeliest header, or None if no line is a header."""
    found = find_header(lines)
    if found is None:
        return None
    index, separator, header = found
    source.check_limit(len(header), MAX_COLUMNS, "columns", index + 1)
    note_title(source, lines[:index])
    return collect(source, header, rows(source, lines, index + 1, separator, header))


def find_header(lines: list[str]) -> tuple[int, str, list[str]] | None:
    """The index, separator and cells of the line that names the most known columns."""
    best, best_score = None, (0, False, False)
    for index, line in enumerate(lines[:HEAD_LINES]):
        for separator, header in _as_header(line):
            # Prose can hold the word "discriminant" too, but not one word for each column.
            if separator == SPACES or not is_content(line):
                below = first_content(lines, index + 1)
                if len(_split(below, separator)) != len(header):
                    continue
            known = sum(role_of(cell) is not None for cell in header[:MAX_COLUMNS])
            score = (known, is_content(line), len(header) > 1)
            # Of two that are as good, the first is the header, unless it has no rows of its own.
            no_rows = (
                best and best[0] < index and not any(map(is_content, lines[best[0] + 1 : index]))
            )
            if score > best_score or (score == best_score and no_rows):
                best, best_score = (index, separator, header), score
    return best


def _as_header(line: str) -> list[tuple[str, list[str]]]:
    """The ways to split a line so that a cell names the fields."""
    if len(line) > _HEADER_LENGTH:
        return []
    splits = [(separator, _split_header(line, separator)) for separator in _SEPARATORS]
    found = [split for split in splits if names_fields(split[1][:MAX_COLUMNS])]
    # Spaces are the last resort: "Discriminant (D)" is one name.
    return [split for split in found if split[0] != SPACES] or found


def first_content(lines: list[str], start: int) -> str:
    return next(filter(is_content, islice(lines, start, start + HEAD_LINES)), "")


def separator_of(line: str, width: int) -> str:
    """The separator that splits a line into `width` cells."""
    return next((each for each in _SEPARATORS if len(_split(line, each)) == width), "\t")


def note_title(source: Source, lines: list[str]) -> None:
    title = [line for line in lines if is_content(line)]
    if title:
        source.note(
            f"Skipped {counted(len(title), source.unit)} above the table, "
            f"from {quoted(title[0].strip())}."
        )


def rows(
    source: Source, lines: list[str], start: int, separator: str, header: Sequence[str]
) -> Iterator[Row]:
    """The rows from `lines[start]` on, without any repeats of the header."""
    previous_width = width = len(header)
    line = 0
    for line, cells in _records(source, lines, start, separator):
        if cells != header:
            previous_width, width = width, len(cells)
            yield line, cells
    if width < min(previous_width, len(header)):
        shortfall = f"ends after {width} of {len(header)} values"
        if line == len(lines):
            raise source.error(
                f"The file is cut off: it {shortfall}. Get the whole file, or delete this line.",
                line,
            )
        source.note(f"The last row {shortfall}. Check that the file is not cut off.", line)


def _records(source: Source, lines: list[str], start: int, separator: str) -> Iterator[Row]:
    numbers = [index + 1 for index in range(start, len(lines)) if is_content(lines[index])]
    content = (lines[number - 1] for number in numbers)
    if separator == SPACES:
        yield from zip(numbers, (_split(line, SPACES) for line in content), strict=True)
        return
    reader = csv.reader(
        (line.replace(f'" {separator}', f'"{separator}').rstrip(" ") for line in content),
        delimiter=separator,
        skipinitialspace=True,
        strict=True,
    )
    consumed = 0
    try:
        for cells in reader:
            # Two stray quotes would swallow the rows between them.
            if reader.line_num > consumed + 1:
                source.note(
                    f"Quotes join the lines up to {numbers[reader.line_num - 1]} into one row.",
                    numbers[consumed],
                )
            yield numbers[consumed], cells
            consumed = reader.line_num
    except csv.Error:
        raise source.error(
            "A quoted value does not end where its cell does, or a cell is far too long. "
            "If the file is not cut off, mend the quotes.",
            numbers[consumed],
        ) from None


def _split_header(line: str, separator: str) -> list[str]:
    if separator == SPACES:
        line = _TWO_WORDS.sub(r"\1_", line.lstrip("#/\\ \t"))
    return _split(line, separator)


def _split(line: str, separator: str) -> list[str]:
    if separator == SPACES:
        return [inner or plain for inner, plain in _SPACED_CELL.findall(line)]
    try:
        return next(csv.reader([line.rstrip(" ")], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:  # a cell beyond the module's size limit
        return []
